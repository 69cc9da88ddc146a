<!--
  @component
  Tints what a fit treated as covered.
-->
<script lang="ts">
  import type { OcclusionMap } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
  import Raster from '../../viewer/Raster.svelte';
  import type { Viewport } from '../../viewer/viewport.svelte.ts';

  const { viewport, map }: { viewport: Viewport; map: OcclusionMap } = $props();

  const TINT = [110, 90, 255];
  const OPACITY_PER_STEP = 14;

  const pixels = $derived.by(() => {
    const colours = [...map.rows.join('')].flatMap((digit) => [...TINT, OPACITY_PER_STEP * Number(digit)]);
    return new ImageData(Uint8ClampedArray.from(colours), map.rows[0].length);
  });
</script>

<Raster {viewport} label="What was treated as covered" {pixels} box={map.box} />
