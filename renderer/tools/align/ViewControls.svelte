<script lang="ts">
  import { Flame, SunMedium, Undo2 } from '@lucide/svelte';
  import { choiceCommands, useCommands } from '../../state/commands.svelte.ts';
  import Segmented from '../../ui/Segmented.svelte';
  import Toggle from '../../ui/Toggle.svelte';
  import { COMPARISONS } from '../../viewer/comparisons.ts';
  import type { AlignState } from './align-state.svelte.ts';

  const { align }: { align: AlignState } = $props();

  const { view } = $derived(align);
  const disabled = $derived(!align.result);

  useCommands(
    'Compare',
    choiceCommands(COMPARISONS, (mode) => (view.mode = mode)),
  );
</script>

<Segmented label="Comparison" segments={COMPARISONS} bind:value={view.mode} compact />
<Toggle label="Before" icon={Undo2} key="B" help="Show the frame where it was shot" bind:on={view.asShot} {disabled} />
<Toggle
  label="Match exposure"
  icon={SunMedium}
  key="L"
  help="Show the frame as bright as the reference"
  bind:on={view.matchTones}
/>
<Toggle
  label="Heat map"
  icon={Flame}
  key="H"
  help="Show where misalignment is left"
  bind:on={view.heatMap}
  {disabled}
/>
{#if view.mode === 'difference'}
  <label class="row muted number" title="Brighten the difference">
    <input
      type="range"
      aria-label="Gain"
      min="0"
      max="5"
      style:width="70px"
      bind:value={() => Math.log2(view.gain), (stops) => (view.gain = 2 ** stops)}
    />
    ×{view.gain}
  </label>
{/if}
