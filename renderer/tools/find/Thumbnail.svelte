<script lang="ts">
  import { Check, X } from '@lucide/svelte';
  import type { ReviewedMatch } from '../../../main/tools/find/api.ts';
  import { fixed } from '../../state/format.ts';
  import type { FindState } from './find-state.svelte.ts';

  const { find, match }: { find: FindState; match: ReviewedMatch } = $props();

  let button: HTMLElement;
  const isSelected = $derived(match === find.selected);
  const name = $derived(`${find.imageWith(match.imageId)?.name} match ${match.rank}`);
  const label = $derived(match.decision ? `${name}, ${match.decision}` : name);

  $effect(() => {
    if (isSelected) button.scrollIntoView({ block: 'nearest' });
  });
</script>

<button
  bind:this={button}
  class={match.decision}
  aria-current={isSelected}
  aria-label={label}
  title={label}
  onclick={() => find.select(match)}
>
  {#if match.thumbnail}<img src={find.urlOf(match.thumbnail)} alt="" loading="lazy" draggable="false" />{/if}
  <span class="row number">
    {#if match.decision === 'accepted'}<Check />{:else if match.decision}<X />{/if}
    {fixed(match.score, 2)}
  </span>
</button>

<style>
  button {
    position: relative;
    display: block;
    width: 100%;
    aspect-ratio: 1;
    padding: 0;
    overflow: hidden;
    background: var(--inset);
  }

  [aria-current='true'] {
    outline: 2px solid var(--accent);
  }

  img {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    object-fit: contain;
  }

  span {
    position: absolute;
    right: 0;
    bottom: 0;
    gap: 2px;
    padding: 0 4px;
    border-top-left-radius: var(--radius);
    background: #000b;
    color: #fff;
    font-size: 11px;
  }

  .accepted span {
    background: #176e37;
  }

  .rejected span {
    background: #b5271e;
  }

  .rejected img {
    opacity: 0.3;
  }
</style>
