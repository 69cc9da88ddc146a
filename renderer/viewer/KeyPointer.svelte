<!--
  @component
  A pointer for the keyboard, so that whatever a tool does by dragging can be done without a mouse. It shows while it
  has the focus.
-->
<script lang="ts">
  import type { Point } from '../../native-worker/api/geometry.ts';
  import type { Drag, Gesture, Pointer } from './layer.ts';
  import type { Viewport } from './viewport.svelte.ts';

  interface Props {
    viewport: Viewport;
    gesture?: Gesture;
    onhover?: (pointer: Pointer | undefined) => void;
  }

  const { viewport, gesture, onhover }: Props = $props();

  const DIRECTIONS: Record<string, Point> = {
    ArrowLeft: [-1, 0],
    ArrowRight: [1, 0],
    ArrowUp: [0, -1],
    ArrowDown: [0, 1],
  };
  /** In CSS pixels. */
  const [STEP, MARGIN] = [10, 12];

  let moved = $state.raw<Point>();
  let drag = $state.raw<Drag>();

  const inView = ([x, y]: Point): Point => [
    Math.min(Math.max(x, MARGIN), viewport.width - MARGIN),
    Math.min(Math.max(y, MARGIN), viewport.height - MARGIN),
  ];
  const screen = $derived(inView(moved ?? [viewport.width / 2, viewport.height / 2]));

  const pointerOf = (event: Pointer['event']): Pointer => ({ point: viewport.toImage(screen), screen, event });

  /** At the edge of a view that is zoomed in, the picture moves instead. */
  function move([across, down]: Point, event: KeyboardEvent): void {
    const step = event.ctrlKey || event.metaKey ? 1 : STEP;
    const wanted: Point = [screen[0] + step * across, screen[1] + step * down];
    moved = inView(wanted);
    if (viewport.camera) viewport.panBy([moved[0] - wanted[0], moved[1] - wanted[1]]);
    drag?.move?.(pointerOf(event));
    onhover?.(pointerOf(event));
  }

  function release(event: Pointer['event']): void {
    const finished = drag;
    drag = undefined;
    finished?.end?.(pointerOf(event));
  }

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
    if (event.key in DIRECTIONS) move(DIRECTIONS[event.key], event);
    else if (event.key === 'Escape') event.currentTarget.blur();
    else if (event.key !== ' ') return;
    else if (drag) release(event);
    else drag = gesture?.(pointerOf(event));
    event.preventDefault();
    event.stopPropagation();
  }

  function onblur(): void {
    release({ shiftKey: false, altKey: false });
    onhover?.(undefined);
  }
</script>

<div
  class="key-pointer"
  role="button"
  tabindex="0"
  aria-label="Keyboard pointer"
  aria-pressed={Boolean(drag)}
  style:translate="{screen[0]}px {screen[1]}px"
  {onkeydown}
  {onblur}
></div>
<p class="chip">Arrows move, finely with Ctrl.{gesture ? ` Space ${drag ? 'lets go' : 'presses'}.` : ''} Esc leaves.</p>

<style>
  div {
    position: absolute;
    top: -7px;
    left: -7px;
    width: 14px;
    height: 14px;
    border: 2px solid white;
    border-radius: 50%;
    box-shadow: 0 0 0 1px black;
    opacity: 0;
    pointer-events: none;
  }

  div[aria-pressed='true'] {
    background: var(--accent);
  }

  div:focus {
    opacity: 1;
  }

  p {
    right: 10px;
    bottom: 10px;
    pointer-events: none;
  }

  div:not(:focus) + p {
    display: none;
  }
</style>
