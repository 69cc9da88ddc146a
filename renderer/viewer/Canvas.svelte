<!-- The layers, painted again whenever they, the viewport or the loaded tiles change. -->
<script lang="ts">
  import { devicePixelRatio } from 'svelte/reactivity/window';
  import type { Point } from '../../native-worker/api/geometry.ts';
  import type { Layer } from './layer.ts';
  import { borrowPainter, type Painted, returnPainter, type ViewerScene } from './painter.ts';
  import type { Viewport } from './viewport.svelte.ts';

  const { viewport, layers, onpaint }: { viewport: Viewport; layers: Layer[]; onpaint: (painted: Painted) => void } =
    $props();

  let contextsLost = $state(0);

  const scene: ViewerScene = $derived.by(() => {
    const density = devicePixelRatio.current ?? 1;
    const { content, width, height } = viewport;
    const scale = viewport.scale * density;
    const [left, top] = viewport.toScreen([-0.5, -0.5]).map((value) => Math.round(value * density));
    // The corner is on a whole pixel, so that actual size is not blurred.
    const toCanvas = ([x, y]: Point): Point => [left + (x + 0.5) * scale, top + (y + 0.5) * scale];
    const canvas = { width: Math.round(width * density), height: Math.round(height * density) };
    return { layers: $state.snapshot(layers), content, canvas, toCanvas };
  });

  function paintInto(holder: HTMLElement): (() => void) | undefined {
    const painter = borrowPainter();
    if (!painter) return void onpaint({ complete: false, failure: 'This system offers no WebGL 2 to draw with.' });
    const canvas = painter.gl.canvas as HTMLCanvasElement;
    let frame = 0;
    const schedule = (): void => {
      frame ||= requestAnimationFrame(() => {
        frame = 0;
        onpaint(painter.paint(scene));
      });
    };
    const replace = (): void => void contextsLost++;
    canvas.addEventListener('webglcontextlost', replace);
    painter.textures.onChange = schedule;
    holder.append(canvas);
    $effect(() => scene && schedule());
    return () => {
      cancelAnimationFrame(frame);
      canvas.removeEventListener('webglcontextlost', replace);
      returnPainter(painter);
    };
  }
</script>

{#key contextsLost}
  <div {@attach paintInto}></div>
{/key}

<style>
  div,
  div :global(canvas) {
    position: absolute;
    width: 100%;
    height: 100%;
  }
</style>
