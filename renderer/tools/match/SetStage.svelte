<script lang="ts">
  import { flip } from 'svelte/animate';
  import { type CanvasPlacement, photoOf } from '../../viewer/layer.ts';
  import Overlay from '../../viewer/Overlay.svelte';
  import Prompt from '../../viewer/Prompt.svelte';
  import Viewer from '../../viewer/Viewer.svelte';
  import Card from './Card.svelte';
  import type { MatchState } from './match-state.svelte.ts';
  import { paintMask } from './paint-mask.ts';
  import type { SetReview } from './review.svelte.ts';

  const { match, review }: { match: MatchState; review: SetReview } = $props();

  const { image, workspace } = $derived(match);
  const mask = $derived(review.maskOf(image));
  const frame = $derived(review.frameOf(image));

  function paint(context: CanvasRenderingContext2D, placement: CanvasPlacement): void {
    if (mask) paintMask(context, placement, image, mask, match.labels, match.view);
  }
</script>

{#if review.layout === 'sheet'}
  <ol aria-label="Masks" class:few={review.order.length <= 4}>
    {#each review.order as each (each.id)}
      <li animate:flip={{ duration: 220 }}><Card {match} {review} image={each} /></li>
    {/each}
  </ol>
{:else}
  <Viewer viewport={workspace.viewport} size={image} layers={[{ picture: photoOf(image) }]}>
    <Overlay viewport={workspace.viewport} {paint} />
    {#if frame && frame.verdict !== 'aligned'}<Prompt text={frame.reason} />{/if}
  </Viewer>
{/if}

<style>
  ol {
    display: grid;
    flex: 1;
    grid-template-columns: repeat(auto-fill, minmax(240px, 1fr));
    grid-auto-rows: max-content;
    align-content: safe center;
    gap: 10px;
    min-height: 0;
    padding: 14px;
    overflow-y: auto;
    background: var(--stage);
    scroll-padding: 14px;
    contain: strict;
  }

  .few {
    grid-template-columns: repeat(2, minmax(0, 440px));
    justify-content: center;
  }
</style>
