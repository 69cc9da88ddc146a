<script lang="ts">
  import { Check, Layers, Scissors, X } from '@lucide/svelte';
  import { keyOf, type StoredSearch } from '../../../main/tools/find/api.ts';
  import { fixed, labelOf } from '../../state/format.ts';
  import { withKey } from '../../state/keys.ts';
  import Section from '../../ui/Section.svelte';
  import type { FindState } from './find-state.svelte.ts';
  import Thumbnail from './Thumbnail.svelte';

  const { find, result }: { find: FindState; result: StoredSearch } = $props();

  const PAGE = 48;

  let pages = $state(1);
  const { matches, selected, review } = $derived(find);
  const here = $derived(find.searchOf(find.image));
  const scores = $derived(result.outcome.images.flatMap((image) => image.matches.map(({ score }) => score)));
  const lowest = $derived(Math.floor(100 * scores.reduce((least, score) => Math.min(least, score), 1)) / 100);
  const threshold = $derived(Math.max(review.minScore, lowest));
  const listed = $derived(Math.max(pages * PAGE, selected ? matches.indexOf(selected) + 1 : 0));
</script>

<Section title="Matches · {matches.length < scores.length ? `${matches.length} of ${scores.length}` : scores.length}">
  <p class="hint" class:bad={here?.error}>
    {#if here?.method}<strong>{labelOf(here.method)}.</strong>{/if}
    {here?.error ?? here?.reason ?? 'This photograph was not searched.'}
  </p>
  {#if scores.length > 0}
    <label class="field">
      <span>Score ≥ <span class="number">{fixed(threshold, 2)}</span></span>
      <input
        type="range"
        aria-label="Least score"
        min={lowest}
        max="1"
        step="0.01"
        bind:value={() => threshold, (value) => find.filter(value)}
      />
    </label>
    <ol aria-label="Matches">
      {#each matches.slice(0, listed) as match (keyOf(match))}
        <li><Thumbnail {find} {match} /></li>
      {/each}
    </ol>
    {#if listed < matches.length}<button onclick={() => (pages = Math.floor(listed / PAGE) + 1)}>Show more</button>{/if}
  {/if}
  {#if selected}
    {@const { x, y, angle, scale } = selected}
    <p class="hint number">At {fixed(x, 1)}, {fixed(y, 1)} · turned {fixed(angle, 1)}° · × {fixed(scale, 2)}</p>
    <div class="two-columns">
      <button
        aria-pressed={selected.decision === 'accepted'}
        title={withKey('Accept', 'Y')}
        onclick={() => find.decide('accepted')}
      >
        <Check class="good" />Accept
      </button>
      <button
        aria-pressed={selected.decision === 'rejected'}
        title={withKey('Reject', 'N')}
        onclick={() => find.decide('rejected')}
      >
        <X class="bad" />Reject
      </button>
      <button
        disabled={find.set.images.length < 2}
        title="Set up Align on the template, starting each photograph from its match"
        onclick={() => find.handOver('align')}
      >
        <Layers />Align on it
      </button>
      <button title="Draw a box round it in Segment" onclick={() => find.handOver('segment')}>
        <Scissors />Cut it out
      </button>
    </div>
  {/if}
</Section>

<style>
  ol {
    display: grid;
    grid-template-columns: repeat(4, minmax(0, 1fr));
    gap: 5px;
    max-height: 42vh;
    margin: -2px;
    padding: 2px;
    overflow-y: auto;
  }

  [aria-pressed='true'] {
    box-shadow: inset 0 0 0 1px var(--muted);
  }
</style>
