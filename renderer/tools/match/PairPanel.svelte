<script lang="ts">
  import { Scissors } from '@lucide/svelte';
  import { duration, percent } from '../../state/format.ts';
  import EnergyPlot from '../../ui/EnergyPlot.svelte';
  import History from '../../ui/History.svelte';
  import Section from '../../ui/Section.svelte';
  import type { MatchState } from './match-state.svelte.ts';
  import type { Pairing } from './pairing.svelte.ts';
  import { STATUSES } from './statuses.ts';
  import Verdict from './Verdict.svelte';

  const { match, pairing }: { match: MatchState; pairing: Pairing } = $props();

  const { result, history } = $derived(pairing);
</script>

{#if result && !pairing.isLive}
  {@const { verdict, reason, confidence, mirrored, trace, solveSeconds } = result.outcome}
  <Section title="Result">
    <Verdict status={{ ...STATUSES[verdict], figure: percent(confidence) }} {reason} />
    <p class="field"><span>Facing</span><span>{mirrored ? 'Opposite ways' : 'The same way'}</span></p>
    <p class="field"><span>Time</span><span class="number">{duration(solveSeconds)}</span></p>
    <EnergyPlot by="sweep" values={trace.map(({ energy }) => energy)} />
    <button title="Give Segment the masks, unless you have your own" onclick={() => match.sendToSegment(result)}>
      <Scissors />To Segment
    </button>
  </Section>
{/if}
{#if history.length > 0}<History tool={pairing} />{/if}
