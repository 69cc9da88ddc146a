<script lang="ts">
  import { ArrowLeftRight, Combine, PenLine, ScanEye } from '@lucide/svelte';
  import { count } from '../../state/format.ts';
  import { withKey } from '../../state/keys.ts';
  import IconButton from '../../ui/IconButton.svelte';
  import RunButton from '../../ui/RunButton.svelte';
  import Section from '../../ui/Section.svelte';
  import Segmented from '../../ui/Segmented.svelte';
  import { MODES } from './choices.ts';
  import type { MatchState } from './match-state.svelte.ts';
  import type { Pairing } from './pairing.svelte.ts';
  import type { SetReview } from './review.svelte.ts';

  const { match, review, pairing }: { match: MatchState; review: SetReview; pairing: Pairing } = $props();

  const { mode, running, inUse } = $derived(match);
  const { sources, targets } = $derived(review);
  const runner = $derived(mode === 'pair' ? pairing : review);

  const help = $derived.by(() => {
    if (mode === 'pair') return 'Cuts out the subject that two photographs share, and matches it point by point.';
    if (mode === 'set')
      return inUse.length > 2
        ? 'Cuts out what all the photographs have in common, with no marks.'
        : 'This needs three photographs or more. Match two as a pair.';
    if (sources.length === 0) return 'Mark the subject in one photograph, and its mask is carried to all the others.';
    if (targets.length === 0) return 'Every photograph has a mask of your own.';
    const from = sources.length === 1 ? `your mask of ${sources[0].name}` : `your ${sources.length} masks`;
    return `Learns from ${from}. Each that you correct or accept teaches the next run.`;
  });

  const action = $derived.by(() => {
    if (running) return 'Matching…';
    if (mode === 'pair') return 'Match the pair';
    if (mode === 'set') return 'Find the common subject';
    return `Carry to ${count(sources.length > 0 ? targets.length : Math.max(inUse.length - 1, 0), 'photograph')}`;
  });
</script>

<Section title="Match">
  <fieldset disabled={running}>
    <Segmented label="Mode" segments={MODES} bind:value={() => mode, (chosen) => match.setMode(chosen)} />
  </fieldset>
  <p class="hint two-lines">{help}</p>
  {#if mode === 'pair' && pairing.partner}
    <div class="row">
      <label class="row grow">
        With
        <select bind:value={() => pairing.partner?.id ?? 0, (id) => pairing.choosePartner(id)}>
          {#each pairing.candidates as { id, name } (id)}<option value={id}>{name}</option>{/each}
        </select>
      </label>
      <IconButton icon={ArrowLeftRight} label="Swap the two" onclick={() => pairing.swap()} />
    </div>
    <div class="row">
      <button
        class="grow"
        disabled={running}
        aria-pressed={match.isDrawing}
        title={withKey('Draw a box or strokes, if the wrong thing is found', 'C')}
        onclick={() => (match.drawingOn = match.isDrawing ? undefined : match.image.id)}
      >
        <PenLine />{match.isDrawing ? 'Done' : 'Add hints'}
      </button>
      <button
        class="grow"
        disabled={running}
        title="A quick match, with a single layer"
        onclick={() => pairing.run(true)}
      >
        <ScanEye />Preview
      </button>
    </div>
  {/if}
  <RunButton tool={runner} icon={Combine} help={action} key="M">{action}</RunButton>
</Section>

<style>
  fieldset {
    min-width: 0;
    padding: 0;
    border: 0;
  }
</style>
