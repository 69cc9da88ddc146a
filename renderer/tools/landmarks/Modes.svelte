<!--
  @component
  A model's mean, and sliders that move it along its first modes.
-->
<script lang="ts">
  import type { ModelPreview } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
  import { type Amounts, paintInstance } from './instance.ts';

  const { preview }: { preview: ModelPreview } = $props();

  const CANVAS = { width: 400, height: 280 };
  const DEVIATIONS = 3;
  const GROUPS = [
    { kind: 'shape', title: 'Shape' },
    { kind: 'appearance', title: 'Appearance' },
  ] as const;

  const neutral = (): Amounts => ({
    shape: preview.shapeModes.map(() => 0),
    appearance: preview.appearanceModes.map(() => 0),
  });
  let amounts = $state(neutral());

  function paint(canvas: HTMLCanvasElement): void {
    const pixels = new ImageData(CANVAS.width, CANVAS.height);
    paintInstance(preview, $state.snapshot(amounts), pixels);
    canvas.getContext('2d')?.putImageData(pixels, 0, 0);
  }
</script>

<canvas aria-label="The model" {...CANVAS} {@attach paint}></canvas>
<div class="two-columns" style:gap="12px">
  {#each GROUPS as { kind, title } (kind)}
    <div>
      <span class="hint">{title}</span>
      {#each amounts[kind].keys() as mode (mode)}
        <input
          type="range"
          aria-label="{title} mode {mode + 1}"
          title="{title} mode {mode + 1}, to {DEVIATIONS} standard deviations. Double-click to reset them all."
          min={-DEVIATIONS}
          max={DEVIATIONS}
          step="0.1"
          bind:value={amounts[kind][mode]}
          ondblclick={() => (amounts = neutral())}
        />
      {/each}
    </div>
  {/each}
</div>

<style>
  canvas {
    width: 100%;
    border-radius: var(--radius);
    background: var(--inset);
  }

  input {
    display: block;
    width: 100%;
  }
</style>
