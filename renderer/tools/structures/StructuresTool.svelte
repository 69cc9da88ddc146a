<script lang="ts">
  import { structuresExportOptions } from '../../../main/tools/structures/api.ts';
  import { ExportForm } from '../../shell/export-form.svelte.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import ToolLayout from '../../shell/ToolLayout.svelte';
  import { call } from '../../state/bridge.ts';
  import { choiceCommands, useCommands } from '../../state/commands.svelte.ts';
  import type { ToolProps } from '../../state/tool.svelte.ts';
  import History from '../../ui/History.svelte';
  import Segmented from '../../ui/Segmented.svelte';
  import ResultPanel from './ResultPanel.svelte';
  import SetupPanel from './SetupPanel.svelte';
  import Stage from './Stage.svelte';
  import { StructuresState } from './structures-state.svelte.ts';
  import { type StructuresView, VIEWS, viewsOf } from './views.ts';

  const props: ToolProps = $props();

  const structures = new StructuresState(() => props);
  const { workspace } = structures;
  const { result, history } = $derived(structures);
  const views = $derived(result?.recipe.images.length ? viewsOf(result) : []);
  const form = new ExportForm(workspace, 'structures', structuresExportOptions);

  /** Each result opens on its overlay. */
  let picked = $state.raw<{ resultId?: number; view: StructuresView }>({ view: 'overlay' });
  const view = $derived(picked.resultId === result?.id ? picked.view : 'overlay');
  const pick = (view: StructuresView): void => void (picked = { resultId: result?.id, view });

  useCommands('Structures', [
    { title: 'Find', keys: ['Enter'], run: () => structures.run(), enabled: () => structures.canRun },
    ...choiceCommands(VIEWS, pick, (wanted) => views.some(({ value }) => value === wanted)),
  ]);
</script>

<ToolLayout {workspace}>
  {#snippet stage()}<Stage {structures} {view} />{/snippet}

  {#snippet controls()}
    {#if views.length > 0}
      <Segmented label="View" segments={views} bind:value={() => view, pick} compact={views.length > 2} />
    {/if}
  {/snippet}

  {#snippet panel()}
    {#if structures.isLoaded}<SetupPanel {structures} />{/if}
    {#if result}<ResultPanel {structures} {result} showProduct={() => pick('blink')} />{/if}
    {#if history.length > 0}<History tool={structures} shownId={result?.id ?? 0} />{/if}
  {/snippet}

  {#snippet exportDialog()}
    <ExportDialog
      {form}
      what="structures in"
      note={result?.title ?? ''}
      obstacle={!result && 'Find structures in this photograph first.'}
      named={false}
      run={() => call('structures.export', { resultId: result?.id ?? 0, options: form.options })}
    />
  {/snippet}
</ToolLayout>
