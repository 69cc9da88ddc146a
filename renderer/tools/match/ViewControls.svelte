<script lang="ts">
  import Segmented from '../../ui/Segmented.svelte';
  import { STYLES } from '../segment/choices.ts';
  import { LAYOUTS, PAIR_VIEWS } from './choices.ts';
  import type { MatchState } from './match-state.svelte.ts';
  import type { Pairing } from './pairing.svelte.ts';
  import type { SetReview } from './review.svelte.ts';

  const { match, review, pairing }: { match: MatchState; review: SetReview; pairing: Pairing } = $props();

  const isPair = $derived(match.mode === 'pair' && !match.isDrawing);
  const view = $derived(isPair && (pairing.result || pairing.isLive) ? pairing.view : 'masks');
  const layers = $derived(Math.max(1, ...(pairing.result?.outcome.views.map((each) => each.layers.length) ?? [])));
</script>

{#if isPair}
  {#if pairing.result || pairing.isLive}
    <Segmented label="Pair view" segments={PAIR_VIEWS} bind:value={() => view, (name) => (pairing.view = name)} />
  {/if}
{:else if !match.isDrawing}
  <Segmented label="Layout" segments={LAYOUTS} bind:value={review.layout} />
{/if}
{#if view === 'masks'}
  <Segmented label="View" segments={STYLES} compact={isPair} bind:value={match.view.style} />
{:else if view === 'layers'}
  <label class="row">
    <span class="muted number">Layer {Math.min(pairing.layer + 1, layers)} of {layers}</span>
    <input type="range" aria-label="Layer" min="0" max={layers - 1} bind:value={pairing.layer} />
  </label>
{:else if view !== 'flow'}
  <input
    type="range"
    aria-label="Blend"
    title="From this photograph's subject to the other's"
    min="0"
    max="1"
    step="0.01"
    bind:value={pairing.blend}
  />
{/if}

<style>
  input {
    width: 150px;
  }
</style>
