<script lang="ts">
  import { distance } from '../../../native-worker/api/geometry.ts';
  import { type Drag, photoOf, type Pointer } from '../../viewer/layer.ts';
  import Prompt from '../../viewer/Prompt.svelte';
  import Viewer from '../../viewer/Viewer.svelte';
  import { Viewport } from '../../viewer/viewport.svelte.ts';
  import type { Rescue, Side } from './rescue.svelte.ts';

  const { rescue, viewport }: { rescue: Rescue; viewport: Viewport } = $props();

  /** In CSS pixels: how near a point a press takes hold of it, and how far a click may slip. */
  const REACH = 10;
  const SLIP = 4;

  const frameViewport = new Viewport();
  const panes = $derived([
    { side: 'reference', label: 'Reference', image: rescue.reference, view: viewport },
    { side: 'frame', label: 'Frame', image: rescue.image, view: frameViewport },
  ] as const);
  const next = $derived(rescue.draft.reference.length > rescue.draft.frame.length ? 'frame' : 'reference');
  const isFirstOfPair = $derived(rescue.draft.reference.length === rescue.draft.frame.length);

  function movePoint(side: Side, index: number): Drag {
    rescue.steps.checkpoint();
    return { move: ({ point }) => rescue.change({ [side]: rescue.draft[side].with(index, point) }) };
  }

  function clickOrPan(side: Side, view: Viewport, start: Pointer): Drag {
    let last = start.screen;
    return {
      move({ screen }) {
        if (last === start.screen && distance(screen, last) < SLIP) return;
        view.panBy([screen[0] - last[0], screen[1] - last[1]]);
        last = screen;
      },
      end() {
        if (last !== start.screen) return;
        rescue.steps.checkpoint();
        // A second click on one side corrects the point that has no partner yet.
        rescue.change({ [side]: [...rescue.draft[side].slice(0, rescue.pairs.length), start.point] });
      },
    };
  }

  function press(side: Side, view: Viewport, start: Pointer): Drag {
    const held = rescue.draft[side].findIndex((point) => distance(view.toScreen(point), start.screen) < REACH);
    return held >= 0 ? movePoint(side, held) : clickOrPan(side, view, start);
  }
</script>

<div class="panes">
  {#each panes as { side, label, image, view } (side)}
    <Viewer
      viewport={view}
      {label}
      size={image}
      layers={[{ picture: photoOf(image) }]}
      gesture={(start) => press(side, view, start)}
    >
      <svg aria-hidden="true">
        {#each rescue.draft[side] as point, index (index)}
          <g transform="translate({view.toScreen(point).join()})" class:alone={index >= rescue.pairs.length}>
            <circle r="7" stroke="#000a" stroke-width="4" />
            <circle r="7" stroke="currentcolor" stroke-width="2" />
            <text x="11" y="-7">{index + 1}</text>
          </g>
        {/each}
      </svg>
      {#if side === next}
        <Prompt text={isFirstOfPair ? 'Click a detail that both pictures show' : 'Click the same detail here'} />
      {/if}
    </Viewer>
  {/each}
</div>

<style>
  g {
    color: #7dffa8;
    fill: none;
  }

  .alone {
    color: #ffd75e;
  }

  text {
    fill: currentcolor;
    font-weight: 650;
  }
</style>
