<script lang="ts">
  import { COMMANDS } from '../../main/api/commands.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { percent } from '../state/format.ts';
  import { withKey } from '../state/keys.ts';
  import type { Viewport } from './viewport.svelte.ts';

  const { viewport }: { viewport: Viewport } = $props();

  const zoom = $derived(viewport.scale * devicePixelRatio);

  useCommands('View', [
    { ...COMMANDS.fit, run: () => viewport.fit() },
    { ...COMMANDS.actualSize, run: () => viewport.actualSize() },
    { ...COMMANDS.zoomIn, run: () => viewport.zoomTo(viewport.scale * Math.SQRT2) },
    { ...COMMANDS.zoomOut, run: () => viewport.zoomTo(viewport.scale / Math.SQRT2) },
    {
      title: 'Point and Draw with the Keyboard',
      keys: ['F6'],
      run: () => document.querySelector<HTMLElement>('.key-pointer')?.focus(),
    },
  ]);
</script>

<output class="muted number" aria-label="Zoom" aria-live="off">{percent(zoom)}</output>
<button
  class="quiet"
  title={withKey('Zoom to fit', 'F')}
  aria-pressed={!viewport.camera}
  onclick={() => viewport.fit()}
>
  Fit
</button>
<button
  class="quiet"
  title={withKey('Actual size', 'Z')}
  aria-pressed={Math.abs(zoom - 1) < 1e-3}
  onclick={() => viewport.actualSize()}
>
  1:1
</button>

<style>
  output {
    min-width: 40px;
    text-align: right;
  }
</style>
