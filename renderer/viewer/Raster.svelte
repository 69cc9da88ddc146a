<!--
  @component
  A small picture that is stretched over the photograph or a box of it. It goes inside a `Viewer`.
-->
<script lang="ts">
  import type { Box } from '../../native-worker/api/geometry.ts';
  import type { Viewport } from './viewport.svelte.ts';

  interface Props {
    viewport: Viewport;
    label: string;
    pixels?: ImageData;
    box?: Box;
    /** Its pixels then show as squares once they are large. */
    crisp?: boolean;
  }

  const { viewport, label, pixels, box = { x: 0, y: 0, ...viewport.content }, crisp }: Props = $props();

  function paint(canvas: HTMLCanvasElement): void {
    [canvas.width, canvas.height] = [pixels?.width ?? 0, pixels?.height ?? 0];
    if (pixels) canvas.getContext('2d')?.putImageData(pixels, 0, 0);
  }
</script>

<canvas
  aria-label={label}
  style:position="absolute"
  style:width="{box.width}px"
  style:height="{box.height}px"
  style:transform="{viewport.cssMatrix} translate({box.x}px, {box.y}px)"
  style:transform-origin="0 0"
  style:image-rendering={crisp && pixels && viewport.scale * box.width > 3 * pixels.width ? 'pixelated' : undefined}
  {@attach paint}
></canvas>
