<script lang="ts">
  import { ChevronsLeftRight } from '@lucide/svelte';

  /** The share of the viewer's width that lies left of the line. */
  let { split = $bindable() }: { split: number } = $props();

  let handle: HTMLElement;

  const KEY_STEPS: Record<string, number> = { ArrowLeft: -0.02, ArrowRight: 0.02 };

  const moveTo = (share: number): void => void (split = Math.min(Math.max(share, 0.01), 0.99));

  function onpointerdown(event: PointerEvent): void {
    event.stopPropagation();
    handle.setPointerCapture(event.pointerId);
  }

  function onpointermove(event: PointerEvent): void {
    const area = handle.parentElement?.getBoundingClientRect();
    if (area && handle.hasPointerCapture(event.pointerId)) moveTo((event.clientX - area.left) / area.width);
  }

  function onkeydown(event: KeyboardEvent): void {
    if (!(event.key in KEY_STEPS)) return;
    event.preventDefault();
    moveTo(split + KEY_STEPS[event.key]);
  }
</script>

<div
  role="slider"
  tabindex="0"
  aria-label="Swipe position"
  aria-valuenow={Math.round(split * 100)}
  style:left="{split * 100}%"
  bind:this={handle}
  {onpointerdown}
  {onpointermove}
  {onkeydown}
>
  <span><ChevronsLeftRight /></span>
</div>

<style>
  div {
    position: absolute;
    display: grid;
    place-content: center;
    width: 17px;
    height: 100%;
    margin-left: -8px;
    background: linear-gradient(#fffd, #fffd) center / 1px 100% no-repeat;
    cursor: ew-resize;
    pointer-events: auto;
  }

  span {
    display: flex;
    padding: 6px;
    border-radius: 50%;
    background: #fff;
    box-shadow: 0 1px 6px #0008;
    color: #222;
  }
</style>
