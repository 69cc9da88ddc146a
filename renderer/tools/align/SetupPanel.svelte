<script lang="ts">
  import { Layers } from '@lucide/svelte';
  import type { OptionValues } from '../../../main/api/options.ts';
  import type { AlignSetup } from '../../../main/tools/align/api.ts';
  import { alignOptions } from '../../../native-worker/tools/align/api/align.ts';
  import { count } from '../../state/format.ts';
  import Advanced from '../../ui/Advanced.svelte';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import RunButton from '../../ui/RunButton.svelte';
  import Section from '../../ui/Section.svelte';
  import Segmented, { type Segment } from '../../ui/Segmented.svelte';
  import type { AlignState } from './align-state.svelte.ts';

  const { align }: { align: AlignState } = $props();

  const BASIC = ['model', 'radial', 'learnLighting'];
  const DEFAULTS: OptionValues = alignOptions.parse({});
  const AREAS: Segment<AlignSetup['area']>[] = [
    { value: 'all', label: 'Whole' },
    { value: 'region', label: 'Region' },
    { value: 'mask', label: 'Mask' },
  ];

  const { setup, inUse: included, reference } = $derived(align);
  const setOptions = (options: OptionValues): void => align.change({ options });
  const changedCount = $derived(
    Object.entries(setup.options).filter(([name, value]) => !BASIC.includes(name) && value !== DEFAULTS[name]).length,
  );

  function chooseArea(area: AlignSetup['area']): void {
    align.drawingRegion = area === 'region' && !setup.region;
    if (!align.drawingRegion) align.change({ area });
  }
</script>

<Section title="Align">
  <label class="field">
    <span>Reference</span>
    <select
      value={reference.id}
      onchange={({ currentTarget }) => align.chooseReference(included[currentTarget.selectedIndex])}
    >
      {#each included as { id, name } (id)}<option value={id}>{name}</option>{/each}
    </select>
  </label>
  <div class="field">
    <span>Align on</span>
    <Segmented
      label="Align on"
      segments={AREAS}
      bind:value={() => (align.drawingRegion ? 'region' : setup.area), chooseArea}
    />
    {#if setup.area === 'region' && setup.region}
      <p class="row aside">
        <span class="grow hint number">{setup.region.width} × {setup.region.height} px</span>
        <button
          class="quiet"
          aria-pressed={align.drawingRegion}
          onclick={() => (align.drawingRegion = !align.drawingRegion)}
        >
          Redraw
        </button>
      </p>
    {:else if setup.area === 'mask'}
      <p class="hint aside">The subject that you marked on the reference in Segment.</p>
    {/if}
  </div>
  <OptionsForm schema={alignOptions} only={BASIC} bind:values={() => setup.options, setOptions} brief />
  <RunButton tool={align} icon={Layers} help="Align the set">
    {align.running ? 'Aligning…' : `Align ${count(included.length, 'photograph')}`}
  </RunButton>
  {#if included.length < 2}<p class="hint">Aligning needs at least two photographs of one scene.</p>{/if}
</Section>

<Advanced schema={alignOptions} except={BASIC} changed={changedCount} bind:values={() => setup.options, setOptions} />

<style>
  .aside {
    grid-column: 2;
  }
</style>
