<!--
  @component
  A tool's earlier results, newest first.
-->
<script lang="ts">
  import { Info, RotateCw, Trash2 } from '@lucide/svelte';
  import type { Snippet } from 'svelte';
  import type { ResultSummary } from '../../db/results.ts';
  import { call } from '../state/bridge.ts';
  import { moment } from '../state/format.ts';
  import { offerUndo } from '../state/removal.ts';
  import IconButton from './IconButton.svelte';
  import RecipeDialog from './RecipeDialog.svelte';
  import Section from './Section.svelte';

  interface Props {
    tool: { history: ResultSummary[]; shownId?: number; show(id: number): unknown };
    /** These two narrow the history, as to the results of one photograph. */
    results?: ResultSummary[];
    shownId?: number;
    open?: boolean;
    children?: Snippet;
  }

  const { tool, results = tool.history, shownId = tool.shownId, open, children }: Props = $props();

  let explained = $state.raw<ResultSummary>();

  const rerun = async (id: number) => tool.show(await call('results.rerun', id));
</script>

<Section title="History" {open}>
  <ol>
    {#each results as result (result.id)}
      {@const { id, title, created, stale } = result}
      <li class="row item" class:chosen={id === shownId}>
        <button class="grow" aria-current={id === shownId} onclick={() => tool.show(id)}>
          <span class="grow truncate" {title}>{title}</span>
          {#if stale}<span class="hint warn" title="A photograph has changed since">Stale</span>
          {:else}<time class="hint number" datetime={created}>{moment(created)}</time>{/if}
        </button>
        {#if id === shownId}
          <IconButton icon={Info} label="How it was made" onclick={() => (explained = result)} />
          <IconButton icon={RotateCw} label="Run again" onclick={() => rerun(id)} />
        {/if}
        <IconButton icon={Trash2} label="Delete result" onclick={() => offerUndo(call('results.remove', id))} />
      </li>
    {/each}
  </ol>
  {@render children?.()}
</Section>
{#if explained}
  {@const { id } = explained}
  <RecipeDialog result={explained} rerun={() => rerun(id)} onclose={() => (explained = undefined)} />
{/if}

<style>
  ol {
    max-height: 200px;
    margin: 0 -6px;
    overflow-y: auto;
  }

  li {
    gap: 0;
  }

  li > .grow,
  li > .grow:hover:enabled {
    padding: 0 4px 0 8px;
    background: none;
    text-align: left;
  }
</style>
