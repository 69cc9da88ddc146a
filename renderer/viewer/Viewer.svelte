<!--
  @component
  Layers of tiled pictures, with zoom and pan. A tool draws over them as its children, placed by `viewport`, and
  takes the pointer through `gesture`. The middle button, or holding Space, always pans.
-->
<script lang="ts">
  import { LoaderCircle, TriangleAlert } from '@lucide/svelte';
  import { type Snippet, untrack } from 'svelte';
  import type { Point, Size } from '../../native-worker/api/geometry.ts';
  import { belongsToControl } from '../state/keys.ts';
  import Canvas from './Canvas.svelte';
  import KeyPointer from './KeyPointer.svelte';
  import type { Drag, Gesture, Layer, Pointer } from './layer.ts';
  import type { Painted } from './painter.ts';
  import type { Viewport } from './viewport.svelte.ts';

  interface Props {
    viewport: Viewport;
    /** The image whose pixels are the viewer's coordinates. */
    size: Size;
    layers: Layer[];
    label?: string;
    gesture?: Gesture;
    /** Follows the pointer, whether or not a button is down; undefined when it leaves. */
    onhover?: (pointer: Pointer | undefined) => void;
    cursor?: string;
    children?: Snippet;
  }

  const { viewport, size, layers, label = 'Photograph', gesture, onhover, cursor, children }: Props = $props();

  let element: HTMLElement;
  let painted = $state.raw<Painted>({ complete: false });
  let drag = $state.raw<Drag>();
  let panning = $state(false);
  let spaceHeld = $state(false);

  $effect.pre(() => {
    const { width, height } = size;
    untrack(() => viewport.show({ width, height }));
  });

  function screenOf(event: MouseEvent): Point {
    const { left, top } = element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  function pointerOf(event: PointerEvent): Pointer {
    const screen = screenOf(event);
    return { point: viewport.toImage(screen), screen, event };
  }

  function pan({ screen: start }: Pointer): Drag {
    let last = start;
    panning = true;
    return {
      move({ screen }) {
        viewport.panBy([screen[0] - last[0], screen[1] - last[1]]);
        last = screen;
      },
      end: () => (panning = false),
    };
  }

  function onpointerdown(event: PointerEvent): void {
    if (drag || event.button > 1) return;
    const pointer = pointerOf(event);
    element.setPointerCapture(event.pointerId);
    drag = (event.button === 0 && !spaceHeld && gesture?.(pointer)) || pan(pointer);
  }

  function onpointermove(event: PointerEvent): void {
    const pointer = pointerOf(event);
    drag?.move?.(pointer);
    onhover?.(pointer);
  }

  function finish(event: PointerEvent): void {
    const finished = drag;
    drag = undefined;
    finished?.end?.(pointerOf(event));
  }

  function onwheel(event: WheelEvent): void {
    // A pinch on a touchpad arrives as much smaller steps, with Ctrl.
    const step = Math.max(-0.4, Math.min(0.4, event.deltaY * (event.ctrlKey ? 0.01 : 0.002)));
    viewport.zoomTo(viewport.scale * Math.exp(-step), screenOf(event));
  }

  function ondblclick(event: MouseEvent): void {
    if (gesture) return;
    if (viewport.camera) viewport.fit();
    else viewport.actualSize(screenOf(event));
  }

  function noteSpace(event: KeyboardEvent): void {
    if (event.key !== ' ' || (!spaceHeld && belongsToControl(event))) return;
    event.preventDefault();
    spaceHeld = event.type === 'keydown';
  }
</script>

<svelte:window onkeydown={noteSpace} onkeyup={noteSpace} onblur={() => (spaceHeld = false)} />

<div
  class="viewer"
  role="application"
  aria-label={label}
  data-matrix={viewport.cssMatrix}
  aria-busy={!painted.complete && !painted.failure}
  style:cursor={panning ? 'grabbing' : spaceHeld || !gesture ? 'grab' : (cursor ?? 'crosshair')}
  bind:this={element}
  bind:clientWidth={viewport.width}
  bind:clientHeight={viewport.height}
  {onpointerdown}
  {onpointermove}
  onpointerup={finish}
  onpointercancel={finish}
  onpointerleave={() => onhover?.(undefined)}
  {onwheel}
  {ondblclick}
>
  <Canvas {viewport} {layers} onpaint={(result) => (painted = result)} />
  <div class="overlay">{@render children?.()}</div>
  <KeyPointer {viewport} {gesture} {onhover} />
  {#if painted.failure}
    <p class="chip row status" role="alert"><TriangleAlert />{painted.failure}</p>
  {:else if !painted.complete}
    <p class="chip row status slow"><LoaderCircle />Loading</p>
  {/if}
</div>

<style>
  .viewer {
    position: relative;
    flex: 1;
    min-width: 0;
    min-height: 0;
    overflow: hidden;
    background: var(--stage);
    touch-action: none;
    contain: strict;
  }

  .overlay {
    /* Marks lie on the photograph, so they keep the bright colours in either theme. */
    --accent: #6aa9ff;
    --good: #62c584;
    --bad: #ff8078;

    position: absolute;
    inset: 0;
    pointer-events: none;
  }

  .overlay > :global(svg) {
    position: absolute;
    width: 100%;
    height: 100%;
  }

  /* A dark rim keeps a mark's text legible on any photograph. */
  .overlay :global(text) {
    font-size: 11px;
    stroke: #000a;
    stroke-dasharray: none;
    stroke-width: 3;
    paint-order: stroke;
  }

  .status {
    bottom: 14px;
    left: 50%;
    width: max-content;
    max-width: 90%;
    translate: -50%;
    overflow-wrap: anywhere;
  }

  .slow {
    animation: appear 0s 0.4s backwards;
  }

  @keyframes appear {
    from {
      visibility: hidden;
    }
  }
</style>
