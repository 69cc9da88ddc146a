<script lang="ts">
  import { Shapes, Table } from '@lucide/svelte';
  import type { OptionValues } from '../../../main/api/options.ts';
  import {
    isModel,
    structuresOptions,
    type Target,
    TARGET_HINTS,
    TARGET_NAMES,
  } from '../../../main/tools/structures/api.ts';
  import { needsMatches } from '../../../native-worker/tools/structures/api/fit.ts';
  import { call } from '../../state/bridge.ts';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import RunButton from '../../ui/RunButton.svelte';
  import Section from '../../ui/Section.svelte';
  import type { StructuresState } from './structures-state.svelte.ts';

  const { structures }: { structures: StructuresState } = $props();

  const GROUPS: Record<string, Target[]> = {
    'In one photograph': ['colour', 'line', 'interval', 'circle'],
    'In two': ['homography', 'motion'],
    'Description length': ['lossless', 'lossy'],
    'In a table of points': ['gaussian'],
  };

  const { image, partner, setup } = $derived(structures);
  const { find, detail } = $derived(setup.options);
  const others = $derived(structures.inUse.filter(({ id }) => id !== image.id));
  const advanced = $derived([
    ...(isModel(find) ? ['smoothness', 'proposals'] : []),
    ...(isModel(find) && find !== 'homography' ? [] : ['coherence']),
    ...(find === 'lossy' ? ['tolerance'] : []),
  ]);
  const setOptions = (values: OptionValues): void => structures.change({ options: structuresOptions.parse(values) });
</script>

<Section title="Structures">
  <label class="field">
    <span>Look for</span>
    <select bind:value={() => find, (find) => structures.changeOptions({ find })}>
      {#each Object.entries(GROUPS) as [label, targets] (label)}
        <optgroup {label}>
          {#each targets as target (target)}<option value={target}>{TARGET_NAMES[target]}</option>{/each}
        </optgroup>
      {/each}
    </select>
  </label>
  <p class="hint">{TARGET_HINTS[find]}</p>
  {#if partner}
    <label class="field">
      <span>Match with</span>
      <select bind:value={() => partner?.id, (otherId) => structures.change({ otherId })}>
        {#each others as { id, name } (id)}<option value={id}>{name}</option>{/each}
      </select>
    </label>
  {:else if needsMatches(find)}
    <p class="hint warn">Add a second photograph of the scene to this set.</p>
  {/if}
  <div class="row muted" title="How much a model must explain to be kept">
    Fewer
    <input
      class="grow"
      type="range"
      aria-label="Fewer or more"
      min="-4"
      max="4"
      step="0.5"
      bind:value={() => detail, (detail) => structures.changeOptions({ detail })}
    />
    More
  </div>
  {#if find !== 'gaussian'}
    <RunButton tool={structures} icon={Shapes} help="Search this photograph">
      {structures.running ? 'Searching…' : `Find ${TARGET_NAMES[find].toLowerCase()}`}
    </RunButton>
  {/if}
  {#if isModel(find)}
    <button
      class={{ 'primary large': find === 'gaussian' }}
      disabled={structures.running}
      title="With the columns {needsMatches(find) ? 'x1, y1, x2, y2' : 'x, y'}"
      onclick={() => structures.produce(call('structures.runOnPoints', structures.set.id))}
    >
      <Table />Fit to a CSV file…
    </button>
  {/if}
</Section>

<Section title="Advanced" open={false}>
  <OptionsForm schema={structuresOptions} only={advanced} bind:values={() => setup.options, setOptions} />
</Section>
