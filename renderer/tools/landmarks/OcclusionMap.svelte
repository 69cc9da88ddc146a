<!--
  @component
  Tints what a fit treated as covered.
-->
<script lang="ts">
  import type { OcclusionMap } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
  import type { Viewport } from '../../viewer/viewport.svelte.ts';

  const { viewport, map }: { viewport: Viewport; map: OcclusionMap } = $props();

  const TINT = [110, 90, 255];
  const OPACITY_PER_STEP = 14;

  function paint(canvas: HTMLCanvasElement): void {
    [canvas.width, canvas.height] = [map.rows[0].length, map.rows.length];
    const pixels = new ImageData(canvas.width, canvas.height);
    [...map.rows.join('')].forEach((digit, cell) =>
      pixels.data.set([...TINT, OPACITY_PER_STEP * Number(digit)], 4 * cell),
    );
    canvas.getContext('2d')?.putImageData(pixels, 0, 0);
  }
</script>

<canvas
  aria-label="What was treated as covered"
  style:width="{map.box.width}px"
  style:height="{map.box.height}px"
  style:transform="{viewport.cssMatrix} translate({map.box.x}px, {map.box.y}px)"
  {@attach paint}
></canvas>

<style>
  canvas {
    position: absolute;
    transform-origin: 0 0;
  }
</style>
