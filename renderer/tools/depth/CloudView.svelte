<!--
  @component
  The scene as points, which the pointer or the arrow keys turn.
-->
<script lang="ts">
  import type { DepthMap } from '../../../native-worker/tools/depth/api/depth.ts';
  import Prompt from '../../viewer/Prompt.svelte';
  import { Cloud, type Orbit } from './cloud.ts';

  const { map }: { map: DepthMap } = $props();

  const START: Orbit = { yaw: -0.4, pitch: 0.15, zoom: 0.75 };
  const RADIANS_PER_PIXEL = 0.005;
  const ARROWS: Record<string, [number, number]> = {
    ArrowLeft: [-20, 0],
    ArrowRight: [20, 0],
    ArrowUp: [0, -20],
    ArrowDown: [0, 20],
  };

  let orbit = $state.raw(START);
  let width = $state(0);
  let height = $state(0);
  let grip: [number, number] | undefined;

  const cloud = $derived(new Cloud(map));
  const within = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

  function turn(right: number, down: number): void {
    const pitch = within(orbit.pitch + down * RADIANS_PER_PIXEL, -Math.PI / 2, Math.PI / 2);
    orbit = { ...orbit, yaw: orbit.yaw - right * RADIANS_PER_PIXEL, pitch };
  }

  function onpointerdown(event: PointerEvent & { currentTarget: HTMLElement }): void {
    event.currentTarget.setPointerCapture(event.pointerId);
    grip = [event.clientX, event.clientY];
  }

  function onpointermove({ clientX, clientY }: PointerEvent): void {
    if (!grip) return;
    turn(clientX - grip[0], clientY - grip[1]);
    grip = [clientX, clientY];
  }

  function onkeydown(event: KeyboardEvent): void {
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    turn(...ARROWS[event.key]);
  }

  function paint(canvas: HTMLCanvasElement): (() => void) | undefined {
    const [points, size, from] = [cloud, { width, height }, orbit];
    if (!width || !height) return;
    const frame = requestAnimationFrame(() => {
      Object.assign(canvas, size);
      canvas.getContext('2d')?.putImageData(new ImageData(points.draw(size, from), size.width), 0, 0);
    });
    return () => cancelAnimationFrame(frame);
  }
</script>

<div bind:clientWidth={width} bind:clientHeight={height}>
  <canvas
    aria-label="Point cloud"
    tabindex="0"
    {onpointerdown}
    {onpointermove}
    onlostpointercapture={() => (grip = undefined)}
    onwheel={({ deltaY }) => (orbit = { ...orbit, zoom: within(orbit.zoom * Math.exp(-0.002 * deltaY), 0.1, 8) })}
    ondblclick={() => (orbit = START)}
    {onkeydown}
    {@attach paint}
  ></canvas>
  <span><Prompt text="Drag to turn, scroll to zoom, double-click to reset" /></span>
</div>

<style>
  div {
    position: relative;
    flex: 1;
    min-height: 0;
    overflow: hidden;
    background: var(--stage);
  }

  canvas {
    position: absolute;
    width: 100%;
    height: 100%;
    cursor: grab;
    touch-action: none;
  }

  span {
    pointer-events: none;
  }
</style>
