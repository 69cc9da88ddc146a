<!--
  @component
  A canvas over the viewer, in device pixels. It is painted again whenever any state that `paint` reads changes.
-->
<script lang="ts">
  import { devicePixelRatio } from 'svelte/reactivity/window';
  import type { CanvasPlacement } from './layer.ts';
  import type { Viewport } from './viewport.svelte.ts';

  interface Props {
    viewport: Viewport;
    /** The context is cleared, and set to draw in the photograph's pixels. */
    paint: (context: CanvasRenderingContext2D, placement: CanvasPlacement) => void;
  }

  const { viewport, paint }: Props = $props();

  function draw(canvas: HTMLCanvasElement): void {
    const density = devicePixelRatio.current ?? 1;
    const [width, height] = [viewport.width, viewport.height].map((side) => Math.max(Math.round(side * density), 1));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const context = canvas.getContext('2d');
    if (!context) return;
    const [left, top] = viewport.toScreen([-0.5, -0.5]).map((offset) => offset * density);
    const scale = viewport.scale * density;
    context.reset();
    context.setTransform(scale, 0, 0, scale, left, top);
    paint(context, { scale, left, top });
  }
</script>

<canvas {@attach draw}></canvas>

<style>
  canvas {
    position: absolute;
    width: 100%;
    height: 100%;
  }
</style>
