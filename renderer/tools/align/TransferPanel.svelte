<script lang="ts">
  import { call } from '../../state/bridge.ts';
  import Section from '../../ui/Section.svelte';
  import type { AlignState } from './align-state.svelte.ts';

  const { align }: { align: AlignState } = $props();

  const { set, result, workspace } = $derived(align);
  const others = $derived(
    workspace.overview.sets.filter(({ id, images }) => id !== set.id && images.length === set.images.length),
  );

  let chosenId = $state<number>();
  const target = $derived(others.find(({ id }) => id === chosenId) ?? others.at(0));

  async function apply(resultId: number, setId: number): Promise<void> {
    const open = workspace;
    await call('align.applyToSet', { resultId, setId });
    open.chosenResult('align', setId).value = 0;
    open.openTool('align', setId);
    open.selectSet(setId);
  }
</script>

<Section title="Reuse transforms" open={false}>
  <p class="hint">
    For sets of equal length that were shot together, such as two channels of one stack. The first transform goes to the
    first photograph, and so on.
  </p>
  {#if result && target}
    <div class="row">
      <select aria-label="Set to apply them to" bind:value={() => target.id, (id) => (chosenId = id)}>
        {#each others as { id, name } (id)}<option value={id}>{name}</option>{/each}
      </select>
      <button onclick={() => apply(result.id, target.id)}>Apply to it</button>
    </div>
  {/if}
  <button onclick={() => align.produce(call('align.importTransforms', set.id))}>Apply a transforms file here…</button>
</Section>
