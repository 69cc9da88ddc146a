<script lang="ts">
  import { type Box, distance, type Point } from '../../../native-worker/api/geometry.ts';
  import { boxBetween } from '../../viewer/boxes.ts';
  import { type Drag, photoOf, type Pointer } from '../../viewer/layer.ts';
  import Prompt from '../../viewer/Prompt.svelte';
  import Region from '../../viewer/Region.svelte';
  import Viewer from '../../viewer/Viewer.svelte';
  import { withAllMoved, withMoved } from './edits.ts';
  import type { LandmarksState } from './landmarks-state.svelte.ts';
  import OcclusionMap from './OcclusionMap.svelte';
  import Points from './Points.svelte';

  interface Props {
    landmarks: LandmarksState;
    showsMesh: boolean;
    showsNumbers: boolean;
    showsCovered: boolean;
  }

  const { landmarks, showsMesh, showsNumbers, showsCovered }: Props = $props();

  // These three are on the screen.
  const GRAB_REACH = 9;
  const LEAST_MOVE = 2;
  const LEAST_BOX = 16;

  const { editor, expected, isPlacing, preview } = $derived(landmarks);
  const { viewport } = $derived(landmarks.workspace);
  const { image, marking, selected } = $derived(editor);
  const takesBox = $derived(landmarks.canFit || (landmarks.shownId === undefined && Boolean(editor.pattern)));
  /** The selected point, if it has no place yet. */
  const unplaced = $derived(!isPlacing && selected !== undefined && !marking.points[selected] ? selected : undefined);
  let drawn = $state.raw<Box>();
  let hovered = $state<number>();

  const prompt = $derived.by(() => {
    const { length } = marking.points;
    if (unplaced !== undefined) return `Click to place point ${unplaced + 1}`;
    if (length === 0 && takesBox) return 'Drag a box round the subject, or click its points in order';
    if (!isPlacing) return undefined;
    if (expected === undefined) return length < 3 ? 'Click each point that you want to follow' : undefined;
    return `Click point ${length + 1} of ${expected}, or press S if it is hidden`;
  });

  function pointNear(screen: Point): number | undefined {
    const gaps = marking.points.map((at) => (at ? distance(viewport.toScreen(at), screen) : Infinity));
    const least = Math.min(...gaps);
    return least <= GRAB_REACH ? gaps.indexOf(least) : undefined;
  }

  /** Moves one point, or all of them. */
  function dragPoints(start: Pointer, index?: number): Drag {
    const [before, imageId] = [marking, image.id];
    const from = index === undefined ? null : before.points[index];
    return {
      move({ point, screen }) {
        if (!editor.dragged && distance(start.screen, screen) < LEAST_MOVE) return;
        const [right, down] = [point[0] - start.point[0], point[1] - start.point[1]];
        editor.dragged =
          index !== undefined && from
            ? withMoved(before, index, [from[0] + right, from[1] + down])
            : withAllMoved(before, [right, down]);
      },
      end() {
        const { dragged } = editor;
        editor.dragged = undefined;
        if (dragged && image.id === imageId) editor.save(dragged);
      },
    };
  }

  function click({ point, event }: Pointer): void {
    if (isPlacing || event.altKey) editor.add(point);
    else if (unplaced === undefined) editor.select(undefined);
    else editor.save(withMoved(marking, unplaced, point));
  }

  function gesture(start: Pointer): Drag | undefined {
    if (!editor.draft) return undefined;
    if (start.event.shiftKey && marking.points.length > 0) return dragPoints(start);
    const index = start.event.altKey ? undefined : pointNear(start.screen);
    if (index !== undefined) {
      editor.select(index);
      return dragPoints(start, index);
    }
    const isLong = ({ screen }: Pointer): boolean => distance(start.screen, screen) >= LEAST_BOX;
    return {
      move: (pointer) =>
        (drawn = takesBox && isLong(pointer) ? boxBetween(start.point, pointer.point, image) : undefined),
      end(pointer) {
        if (!isLong(pointer)) click(start);
        if (drawn && drawn.width > 0 && drawn.height > 0)
          void landmarks.useBox(drawn).finally(() => (drawn = undefined));
        else drawn = undefined;
      },
    };
  }
</script>

<Viewer
  {viewport}
  size={image}
  layers={[{ picture: photoOf(image) }]}
  {gesture}
  onhover={(pointer) => (hovered = pointer && pointNear(pointer.screen))}
  cursor={hovered === undefined ? undefined : 'move'}
>
  {#if showsCovered && marking.fit?.occlusion}<OcclusionMap {viewport} map={marking.fit.occlusion} />{/if}
  <Points
    {viewport}
    {marking}
    {selected}
    {hovered}
    triangles={showsMesh && preview?.summary.pointCount === marking.points.length ? preview.triangles : []}
    showsNumbers={showsNumbers || isPlacing}
  />
  {#if drawn}<Region {viewport} box={drawn} />{/if}
  {#if editor.draft && prompt}<Prompt text={prompt} />{/if}
</Viewer>
