<script lang="ts">
  import { Scissors } from '@lucide/svelte';
  import type { DepthRun } from '../../../main/tools/depth/api.ts';
  import { count, duration, fixed, labelOf, percent } from '../../state/format.ts';
  import EnergyPlot from '../../ui/EnergyPlot.svelte';
  import History from '../../ui/History.svelte';
  import Section from '../../ui/Section.svelte';
  import type { DepthState } from './depth-state.svelte.ts';

  const { depth, result }: { depth: DepthState; result: DepthRun } = $props();

  const STEPS = 500;

  const { outcome } = $derived(result);
  const { span, selection } = $derived(depth);
  const isMotion = $derived(outcome.kind === 'motion');
  const ends = $derived(isMotion ? ['Slowest', 'Fastest'] : ['Farthest', 'Nearest']);
  const facts = $derived({
    Method: labelOf(outcome.method),
    ...(!isMotion && { Views: outcome.geometry === 'rectified' ? 'Rectified' : 'Rectified already' }),
    ...(outcome.rowError !== undefined && {
      'Rows agree': `to ${fixed(outcome.rowError, 2)} px at ${count(outcome.matches, 'point')}`,
    }),
    'Solved at': `${outcome.workingSize.width} × ${outcome.workingSize.height}`,
    Occluded: percent(outcome.occludedShare),
    Time: duration(outcome.solveSeconds),
  });
  /** The start is so far above the rest that it would flatten them. */
  const energies = $derived(outcome.energies.slice(outcome.method === 'irgc' ? 0 : 1));

  const stepOf = (value: number): number => Math.round((STEPS * (value - span[0])) / (span[1] - span[0]));

  function moveEnd(end: number, step: number): void {
    const value = step === STEPS ? span[1] : span[0] + (step / STEPS) * (span[1] - span[0]);
    if (end === 0) depth.select(value, Math.max(value, selection[1]));
    else depth.select(Math.min(value, selection[0]), value);
  }
</script>

<Section title="Result">
  {#each Object.entries(facts) as [name, fact] (name)}
    <p class="field"><span>{name}</span><span class="number">{fact}</span></p>
  {/each}
  {#each outcome.warnings as warning (warning)}<p class="hint warn">{warning}</p>{/each}
  <EnergyPlot by="pass" values={energies} />
</Section>

{#if depth.map && !depth.best}
  <Section title={isMotion ? 'Select by speed' : 'Select by depth'}>
    {#each ends as name, end (name)}
      <label class="field" title="{fixed(selection[end], 1)} px">
        <span>{name}</span>
        <input
          type="range"
          min="0"
          max={STEPS}
          bind:value={() => stepOf(selection[end]), (step) => moveEnd(end, step)}
        />
      </label>
    {/each}
    {#if depth.look === 'selection'}
      <button onclick={() => depth.sendToSegment(result)}><Scissors />Send to Segment</button>
    {:else}
      <button onclick={() => (depth.look = 'selection')}>Show the selection</button>
    {/if}
  </Section>
{/if}

<History tool={depth} results={depth.results} shownId={result.id}>
  <button onclick={() => depth.change({ options: result.recipe.options })}>Use these settings</button>
</History>
