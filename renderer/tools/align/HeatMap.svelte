<script lang="ts">
  import type { AlignedFrame } from '../../../native-worker/tools/align/api/align.ts';
  import type { Viewport } from '../../viewer/viewport.svelte.ts';

  const { viewport, map }: { viewport: Viewport; map: NonNullable<AlignedFrame['residualMap']> } = $props();

  /** The same scale for every frame, so that they can be compared: each colour starts at so many pixels. */
  const STEPS = [
    { from: 0, colour: '#2f7bd9' },
    { from: 0.5, colour: '#35b8b0' },
    { from: 1, colour: '#e9d94a' },
    { from: 2, colour: '#f5922f' },
    { from: 4, colour: '#e5342c' },
  ];
  const LEAST_LABELLED_WIDTH = 38;

  const width = $derived((viewport.content.width * viewport.scale) / map.columns);
  const height = $derived((viewport.content.height * viewport.scale) / map.rows);
  const corner = $derived(viewport.toScreen([-0.5, -0.5]));
</script>

<svg role="img" aria-label="Misalignment left in each part of the frame">
  {#each map.cells as residual, index (index)}
    {#if residual !== null}
      {@const x = corner[0] + (index % map.columns) * width}
      {@const y = corner[1] + Math.floor(index / map.columns) * height}
      <rect {x} {y} {width} {height} fill={STEPS.findLast(({ from }) => residual >= from)?.colour} />
      {#if width >= LEAST_LABELLED_WIDTH}
        <text x={x + width / 2} y={y + height / 2}>{residual.toFixed(residual < 1 ? 2 : 1)}</text>
      {/if}
    {/if}
  {/each}
</svg>
<p class="chip row number">
  Misalignment
  {#each STEPS as { from, colour } (from)}<i class="swatch" style:background={colour}></i>{from}{/each}+ px
</p>

<style>
  rect {
    fill-opacity: 0.4;
    stroke: #0003;
    shape-rendering: crispEdges;
  }

  text {
    fill: #fff;

    text-anchor: middle;
    dominant-baseline: central;
  }

  p {
    bottom: 10px;
    left: 10px;
    gap: 4px;
  }

  i {
    margin-left: 6px;
  }
</style>
