<script lang="ts">
  import { together } from '../../../native-worker/tools/restore/api/restore.ts';
  import { count, duration, fixed, labelOf } from '../../state/format.ts';
  import EnergyPlot from '../../ui/EnergyPlot.svelte';
  import History from '../../ui/History.svelte';
  import Section from '../../ui/Section.svelte';
  import type { RestoreState } from './restore-state.svelte.ts';

  const { restore }: { restore: RestoreState } = $props();

  const { result, results } = $derived(restore);
  const previewed = $derived(restore.mode === 'preview' ? restore.preview?.outcome : undefined);
  const outcome = $derived(previewed ?? result?.outcome);
</script>

{#if outcome}
  {@const noise = outcome.parts.flatMap((part) => part.noise ?? [])}
  {@const energies = together(outcome.parts).energies}
  <Section title={previewed ? 'Preview' : 'Result'}>
    {#if noise.length > 0}
      <p class="field" title="Standard deviations out of 255: of the brightness, then of the colours">
        <span>Noise</span><span class="number">{noise.map((value) => fixed(value, 1)).join(' · ')}</span>
      </p>
    {/if}
    {#if outcome.filledPixels > 0}
      <p class="field"><span>Filled</span><span class="number">{count(outcome.filledPixels, 'pixel')}</span></p>
    {/if}
    <p class="field"><span>Prior</span><span>{labelOf(outcome.prior)}</span></p>
    <p class="field"><span>Time</span><span class="number">{duration(outcome.solveSeconds)}</span></p>
    {#if energies.length > 1}
      <EnergyPlot by="cycle" values={energies} />
    {:else if energies.length > 0}
      <p class="field"><span>Energy</span><span class="number">{fixed(outcome.energy, 0)}</span></p>
    {:else}
      <p class="hint warn">No noise was found and nothing is painted, so the photograph is unchanged.</p>
    {/if}
  </Section>
{/if}

{#if result}
  <History tool={restore} {results} shownId={result.id}>
    <button onclick={() => restore.reuseSettings()}>Use these settings and paint</button>
  </History>
{/if}
