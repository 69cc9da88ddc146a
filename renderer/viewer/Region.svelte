<script lang="ts">
  import type { Box } from '../../native-worker/api/geometry.ts';
  import type { Viewport } from './viewport.svelte.ts';

  const { viewport, box, dimsOutside = false }: { viewport: Viewport; box: Box; dimsOutside?: boolean } = $props();

  const outline = $derived(`M${box.x} ${box.y}h${box.width}v${box.height}h${-box.width}z`);
</script>

<svg aria-hidden="true">
  <g transform={viewport.cssMatrix} fill="none">
    {#if dimsOutside}
      <path d="M0 0H{viewport.content.width}V{viewport.content.height}H0z{outline}" fill="#0008" fill-rule="evenodd" />
    {/if}
    <path d={outline} stroke="#000a" vector-effect="non-scaling-stroke" />
    <path d={outline} stroke="#fff" stroke-dasharray="5 4" vector-effect="non-scaling-stroke" />
  </g>
</svg>
