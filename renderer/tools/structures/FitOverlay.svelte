<!--
  @component
  A fit's points and models, in its own coordinates. It goes inside an `svg`; strokes keep their width on the screen.
-->
<script lang="ts">
  import type { FitResult } from '../../../native-worker/tools/structures/api/fit.ts';
  import { drawFit } from '../../../native-worker/tools/structures/api/fit-drawing.ts';

  const { fit, side = 0, highlighted }: { fit: FitResult; side?: 0 | 1; highlighted?: number } = $props();

  const drawn = $derived(drawFit(fit, side));
  const dotSize = $derived(fit.points[0]?.length === 4 ? 6 : fit.size ? 2.5 : 4);
</script>

{#each drawn as { label, colour, dots, trails, shape } (label)}
  <g data-label={label} stroke={colour} class:dimmed={highlighted !== undefined && highlighted !== label}>
    {#if label === highlighted}<path d={trails} opacity="0.6" />{/if}
    {#if trails}<path d={dots} stroke="#000a" stroke-width={dotSize + 2} />{/if}
    <path d={dots} stroke-width={label ? dotSize : 0.7 * dotSize} />
    <path d={shape} stroke="#0008" stroke-width="3.5" />
    <path d={shape} stroke-width="2" />
  </g>
{/each}

<style>
  path {
    fill: none;
    stroke-linecap: round;
    vector-effect: non-scaling-stroke;
  }

  .dimmed {
    opacity: 0.2;
  }
</style>
