<!--
  @component
  The key to flow's colours. It goes inside a `Viewer`.
-->
<script lang="ts">
  import { paintFlow } from '../../../native-worker/api/flow.ts';

  /** The flow on the rim, in pixels. */
  const { radius }: { radius: number } = $props();

  const SIDE = 96;

  function draw(canvas: HTMLCanvasElement): void {
    const offset = (at: number): number => (at & 1 ? Math.floor(at / 2 / SIDE) : (at / 2) % SIDE) - (SIDE - 1) / 2;
    const data = Float32Array.from({ length: 2 * SIDE * SIDE }, (_, at) => offset(at));
    const pixels = paintFlow({ width: SIDE, height: SIDE, data }, { radius: SIDE / 2 });
    canvas.getContext('2d')?.putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), SIDE), 0, 0);
  }
</script>

<figure class="chip">
  <canvas width={SIDE} height={SIDE} {@attach draw}></canvas>
  <figcaption class="number">{Math.round(radius)} px</figcaption>
</figure>

<style>
  figure {
    right: 10px;
    bottom: 10px;
    padding: 8px 8px 3px;
    text-align: center;
  }

  canvas {
    display: block;
    width: 52px;
    margin-bottom: 3px;
    border-radius: 50%;
  }
</style>
