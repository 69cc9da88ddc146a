<!--
  @component
  A grey map of scores, in colour, stretched over the photograph. Low scores leave it clear.
-->
<script lang="ts">
  import Raster from '../../viewer/Raster.svelte';
  import type { Viewport } from '../../viewer/viewport.svelte.ts';

  const { viewport, url }: { viewport: Viewport; url: string } = $props();

  /** Red, green, blue and opacity, at even steps of score from 0 to 1. */
  const RAMP = [
    [20, 10, 60, 0],
    [70, 20, 120, 40],
    [170, 45, 120, 110],
    [245, 115, 50, 180],
    [255, 245, 160, 235],
  ];

  function colour({ data }: ImageData): void {
    for (let pixel = 0; pixel < data.length; pixel += 4) {
      const place = (data[pixel] / 256) * (RAMP.length - 1);
      const [low, high] = [RAMP[Math.floor(place)], RAMP[Math.floor(place) + 1]];
      for (let part = 0; part < 4; part++) data[pixel + part] = low[part] + (place % 1) * (high[part] - low[part]);
    }
  }

  let pixels = $state.raw<ImageData>();

  $effect(() => {
    const grey = new Image();
    grey.onload = () => {
      const context = new OffscreenCanvas(grey.width, grey.height).getContext('2d', { willReadFrequently: true });
      context?.drawImage(grey, 0, 0);
      const scores = context?.getImageData(0, 0, grey.width, grey.height);
      if (scores) colour(scores);
      pixels = scores;
    };
    [grey.src, pixels] = [url, undefined];
    return () => (grey.onload = null);
  });
</script>

<Raster {viewport} label="Heat map of scores" {pixels} />
