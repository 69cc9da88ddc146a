<script lang="ts">
  import { ArrowRight, Check, PenLine, Scissors } from '@lucide/svelte';
  import { count, duration, fixed } from '../../state/format.ts';
  import { withKey } from '../../state/keys.ts';
  import EnergyPlot from '../../ui/EnergyPlot.svelte';
  import History from '../../ui/History.svelte';
  import Plot from '../../ui/Plot.svelte';
  import Section from '../../ui/Section.svelte';
  import type { MatchState } from './match-state.svelte.ts';
  import type { SetReview } from './review.svelte.ts';
  import { STATUSES } from './statuses.ts';
  import Verdict from './Verdict.svelte';

  const { match, review }: { match: MatchState; review: SetReview } = $props();

  const { image } = $derived(match);
  const { result, toCheck } = $derived(review);
  const status = $derived(review.statusOf(image));
  const ownReason = $derived(
    `This mask is yours: no run replaces it${match.mode === 'carry' ? ', and the others learn from it' : ''}.`,
  );
  const tones = $derived(review.order.flatMap((each) => review.statusOf(each)?.tone ?? []));
  const asPercentage = (share: number): string => `${fixed(100 * share, 1)}%`;
</script>

{#if !match.isDrawing}
  <Section title="This photograph">
    {#if status}
      <Verdict {status} reason={review.frameOf(image)?.reason ?? ownReason} />
    {:else}
      <p class="hint">It has no mask yet.</p>
    {/if}
    <div class="two-columns">
      <button
        disabled={!review.canAccept}
        title={withKey('Make this mask your own, and go on', 'Y')}
        onclick={() => review.accept()}
      >
        <Check class="good" />Accept
      </button>
      <button disabled={match.running} title={withKey('Draw on it', 'C')} onclick={() => review.correct()}>
        <PenLine />{status ? 'Correct' : 'Mark'}
      </button>
    </div>
  </Section>
{/if}

{#if result}
  {@const { verdict, reason, trace = [], solveSeconds } = result.outcome}
  <Section title="Result">
    {#if verdict}<Verdict status={STATUSES[verdict]} {reason} />{/if}
    <div class="bar" aria-hidden="true">
      {#each new Set(tones) as tone (tone)}<i class={tone} style:flex={tones.filter((each) => each === tone).length}
        ></i>{/each}
    </div>
    <p class="row">
      <span class="grow">
        {toCheck.length > 0 ? `${count(toCheck.length, 'mask')} to check` : 'No mask is in doubt'}
      </span>
      <span class="hint number">{duration(solveSeconds)}</span>
    </p>
    <div class="two-columns">
      <button
        disabled={toCheck.length === 0}
        title={withKey('The next doubtful mask', 'N')}
        onclick={() => review.goOn()}
      >
        <ArrowRight />Next to check
      </button>
      <button title="Give Segment every mask that is not your own" onclick={() => match.sendToSegment(result)}>
        <Scissors />To Segment
      </button>
    </div>
    {#if result.recipe.options.method === 'sdp'}
      <EnergyPlot by="iteration" values={trace} />
    {:else if trace.length > 1}
      <Plot title="Change by round" series={[{ label: 'Changed', values: trace }]} format={asPercentage} />
    {/if}
  </Section>
  <History tool={match} results={review.results} shownId={result.id} />
{/if}

<style>
  .bar {
    display: flex;
    gap: 2px;
    height: 5px;
  }

  i {
    border-radius: 3px;
    background: currentcolor;
  }
</style>
