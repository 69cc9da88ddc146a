<script lang="ts">
  import {
    centreOf,
    compose,
    distance,
    invert,
    type Point,
    project,
    translation,
  } from '../../../native-worker/api/geometry.ts';
  import { type Drag, photoOf, type Pointer } from '../../viewer/layer.ts';
  import Prompt from '../../viewer/Prompt.svelte';
  import Viewer from '../../viewer/Viewer.svelte';
  import type { Viewport } from '../../viewer/viewport.svelte.ts';
  import { twist } from './motion.ts';
  import type { Rescue } from './rescue.svelte.ts';

  const { rescue, viewport }: { rescue: Rescue; viewport: Viewport } = $props();

  /** In CSS pixels. Twisting nearer the pivot than this would shrink the frame to nothing. */
  const REACH = 14;

  const { reference, image, opacity } = $derived(rescue);
  const { matrix } = $derived(rescue.draft);
  const toReference = (point: Point): Point => project(invert(matrix), point);
  const corners = $derived.by(() => {
    const [right, bottom] = [image.width - 0.5, image.height - 0.5];
    const own: Point[] = [
      [-0.5, -0.5],
      [right, -0.5],
      [right, bottom],
      [-0.5, bottom],
    ];
    return own.map((corner) => viewport.toScreen(toReference(corner)));
  });

  let twists = $state(false);

  const wouldTwist = ({ screen, event }: Pointer): boolean =>
    event.shiftKey || corners.some((corner) => distance(corner, screen) < REACH);

  function gesture(start: Pointer): Drag {
    const [before, isTwist] = [matrix, wouldTwist(start)];
    // With Shift it turns about the middle of the view, which stays within reach at any zoom.
    const pivot = start.event.shiftKey ? viewport.centre : toReference(centreOf(image));
    const isClear = (point: Point): boolean => distance(point, pivot) * viewport.scale > REACH;
    rescue.steps.checkpoint();
    return {
      move({ point }) {
        if (isTwist && !(isClear(start.point) && isClear(point))) return;
        const back = isTwist
          ? twist(pivot, point, start.point)
          : translation(start.point[0] - point[0], start.point[1] - point[1]);
        rescue.change({ matrix: compose(before, back) });
      },
    };
  }
</script>

<Viewer
  {viewport}
  size={reference}
  layers={[{ picture: photoOf(reference) }, { picture: photoOf(image), transform: { matrix }, opacity }]}
  {gesture}
  cursor={twists ? 'alias' : 'move'}
  onhover={(pointer) => (twists = pointer !== undefined && wouldTwist(pointer))}
>
  <svg aria-hidden="true">
    <polygon points={corners.join(' ')} fill="none" stroke="#6aa9ff" />
    {#each corners as [cx, cy], index (index)}
      <circle {cx} {cy} r="5" fill="#fff" stroke="#2a6fdb" stroke-width="2" />
    {/each}
  </svg>
  <Prompt text="Drag the frame roughly into place" />
</Viewer>
