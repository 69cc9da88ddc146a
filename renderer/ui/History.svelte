<!--
  @component
  A tool's earlier results, newest first.
-->
<script lang="ts">
  import { Trash2 } from '@lucide/svelte';
  import type { ResultSummary } from '../../db/results.ts';
  import { call } from '../state/bridge.ts';
  import { moment } from '../state/format.ts';
  import IconButton from './IconButton.svelte';

  const { results, shownId, onshow }: { results: ResultSummary[]; shownId?: number; onshow: (id: number) => void } =
    $props();
</script>

<ol>
  {#each results as { id, title, created } (id)}
    <li class="row" class:shown={id === shownId}>
      <button class="grow" aria-current={id === shownId} onclick={() => onshow(id)}>
        <span class="grow truncate">{title}</span>
        <time class="hint number" datetime={created}>{moment(created)}</time>
      </button>
      <IconButton icon={Trash2} label="Delete result" onclick={() => call('results.remove', id)} />
    </li>
  {/each}
</ol>

<style>
  ol {
    max-height: 200px;
    margin: 0 -6px;
    overflow-y: auto;
  }

  li {
    gap: 0;
    border-radius: var(--radius);
  }

  li:hover {
    background: var(--hover);
  }

  li.shown {
    background: var(--selected);
  }

  li button,
  li button:hover:enabled {
    padding: 0 4px 0 8px;
    background: none;
    text-align: left;
  }
</style>
