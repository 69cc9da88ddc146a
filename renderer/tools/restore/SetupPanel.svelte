<script lang="ts">
  import { Brush, Eraser, Hand, ScanEye, Sparkles } from '@lucide/svelte';
  import type { OptionValues } from '../../../main/api/options.ts';
  import { restoreRunOptions } from '../../../main/tools/restore/api.ts';
  import { withKey } from '../../state/keys.ts';
  import Advanced from '../../ui/Advanced.svelte';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import RunButton from '../../ui/RunButton.svelte';
  import Section from '../../ui/Section.svelte';
  import Segmented, { type Segment } from '../../ui/Segmented.svelte';
  import type { Mode, RestoreState } from './restore-state.svelte.ts';

  let { restore, brush = $bindable() }: { restore: RestoreState; brush: number } = $props();

  const NOISE = ['denoise', 'strength', 'specks'];
  const MODES: Segment<Mode>[] = [
    { value: 'look', label: 'Look', icon: Hand, key: 'Esc' },
    { value: 'brush', label: 'Paint', icon: Brush, key: 'B' },
    { value: 'eraser', label: 'Erase', icon: Eraser, key: 'E' },
  ];

  const { setup, options, strokes, mode } = $derived(restore);
  const setOptions = (values: OptionValues): void => restore.setOptions(values);
</script>

<Section title="Restore">
  <OptionsForm
    schema={restoreRunOptions}
    only={options.denoise ? NOISE : ['denoise']}
    bind:values={() => setup.options, setOptions}
    brief
  />
  <Segmented label="Area to fill" segments={MODES} bind:value={restore.mode} />
  {#if mode === 'brush' || mode === 'eraser'}
    <label class="field">
      <span>Brush size</span>
      <input type="range" min="3" max="120" bind:value={brush} />
    </label>
    <button disabled={strokes.length === 0} onclick={() => restore.paint([])}>Clear the paint</button>
  {:else if strokes.length === 0}
    <p class="hint">Paint over a scratch, a wire or a speck of dust to have it filled.</p>
  {/if}
  <button
    disabled={!restore.canRun}
    title={withKey('Try the settings on the middle of the view', 'P')}
    onclick={() => restore.previewAt()}
  >
    <ScanEye />Preview a crop
  </button>
  <RunButton tool={restore} icon={Sparkles} help="Restore the photograph">
    {restore.running ? 'Restoring…' : 'Restore photograph'}
  </RunButton>
  {#if restore.inUse.length > 1}
    <button
      disabled={!restore.canRun}
      title="With these settings, and each one’s own paint"
      onclick={() => restore.runSet()}
    >
      Restore all {restore.inUse.length} photographs
    </button>
  {/if}
</Section>

<Advanced
  schema={restoreRunOptions}
  except={options.method === 'irgc' ? NOISE : [...NOISE, 'hybrid']}
  bind:values={() => setup.options, setOptions}
/>
