<script lang="ts">
  import { Flame, SunMedium, Undo2 } from '@lucide/svelte';
  import { useCommands } from '../../state/commands.svelte.ts';
  import { withKey } from '../../state/keys.ts';
  import Segmented from '../../ui/Segmented.svelte';
  import { COMPARISONS } from '../../viewer/comparisons.ts';
  import type { ViewOptions } from './view-options.ts';

  let { view = $bindable(), hasResult }: { view: ViewOptions; hasResult: boolean } = $props();

  const TOGGLES = [
    { name: 'asShot', label: 'Before', help: 'Show the frame where it was shot', key: 'B', Icon: Undo2 },
    {
      name: 'matchTones',
      label: 'Match exposure',
      help: 'Show the frame as bright as the reference',
      key: 'L',
      Icon: SunMedium,
    },
    { name: 'heatMap', label: 'Heat map', help: 'Show where misalignment is left', key: 'H', Icon: Flame },
  ] as const;

  type Toggle = (typeof TOGGLES)[number]['name'];

  const change = (changes: Partial<ViewOptions>): void => void (view = { ...view, ...changes });
  const isEnabled = (name: Toggle): boolean => hasResult || name === 'matchTones';
  const toggle = (name: Toggle): void => change({ [name]: !view[name] });

  useCommands('Compare', [
    ...COMPARISONS.map(({ value, label, key = '' }) => ({
      title: label,
      keys: [key],
      run: () => change({ mode: value }),
    })),
    ...TOGGLES.map(({ name, label, key }) => ({
      title: label,
      keys: [key],
      run: () => toggle(name),
      enabled: () => isEnabled(name),
    })),
  ]);
</script>

<Segmented label="Comparison" segments={COMPARISONS} bind:value={() => view.mode, (mode) => change({ mode })} compact />
{#each TOGGLES as { name, label, help, key, Icon } (name)}
  <button
    class="quiet"
    aria-label={label}
    title={withKey(help, key)}
    aria-pressed={view[name] && isEnabled(name)}
    disabled={!isEnabled(name)}
    onclick={() => toggle(name)}
  >
    <Icon /><span>{label}</span>
  </button>
{/each}
{#if view.mode === 'difference'}
  <label class="row muted number" title="Brighten the difference">
    <input
      type="range"
      aria-label="Gain"
      min="0"
      max="5"
      bind:value={() => Math.log2(view.gain), (stops) => change({ gain: 2 ** stops })}
    />
    ×{view.gain}
  </label>
{/if}

<style>
  button {
    padding: 0 7px;
  }

  input {
    width: 70px;
  }

  @container (width < 810px) {
    button span {
      display: none;
    }
  }
</style>
