<!--
  @component
  How a result was made: its photographs, its seed and every option.
-->
<script lang="ts">
  import type { CommonRecipe, ResultSummary } from '../../db/results.ts';
  import { call } from '../state/bridge.ts';
  import { count, labelOf } from '../state/format.ts';
  import Dialog from './Dialog.svelte';

  const { result, rerun, onclose }: { result: ResultSummary; rerun: () => unknown; onclose: () => void } = $props();

  function show(value: unknown): string {
    if (typeof value === 'boolean') return value ? 'On' : 'Off';
    return typeof value === 'string' ? labelOf(value) : JSON.stringify(value);
  }

  async function rowsOf({ id, created }: ResultSummary): Promise<[string, string][]> {
    const {
      images,
      seed = 0,
      options = {},
    } = (await call('results.recipe', id)) as CommonRecipe & { options?: object };
    const named = Object.entries(options).map(([name, value]): [string, string] => [
      labelOf(name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)),
      show(value),
    ]);
    const made = new Date(created).toLocaleString();
    return [['Made', made], ['From', count(images.length, 'photograph')], ['Seed', String(seed)], ...named];
  }
</script>

<Dialog
  title={result.title}
  action={{ label: 'Run again', run: rerun }}
  note={result.stale ? 'A photograph has changed since.' : undefined}
  {onclose}
>
  {#await rowsOf(result) then rows}
    <dl>
      {#each rows as [name, value], index (index)}
        <dt class="muted">{name}</dt>
        <dd>{value}</dd>
      {/each}
    </dl>
  {/await}
</Dialog>

<style>
  dl {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: 5px 12px;
    overflow-wrap: anywhere;
    user-select: text;
  }
</style>
