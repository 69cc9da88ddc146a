<script lang="ts">
  import type { OptionValues } from '../../../main/api/options.ts';
  import { structuresExportOptions } from '../../../main/tools/structures/api.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import ToolLayout from '../../shell/ToolLayout.svelte';
  import { call } from '../../state/bridge.ts';
  import { useCommands } from '../../state/commands.svelte.ts';
  import History from '../../ui/History.svelte';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import Section from '../../ui/Section.svelte';
  import Segmented from '../../ui/Segmented.svelte';
  import type { ToolProps } from '../index.ts';
  import ResultPanel from './ResultPanel.svelte';
  import SetupPanel from './SetupPanel.svelte';
  import Stage from './Stage.svelte';
  import { StructuresState } from './structures-state.svelte.ts';
  import { type View, VIEWS, viewsOf } from './views.ts';

  const props: ToolProps = $props();

  const structures = new StructuresState(() => props);
  const { workspace } = structures;
  const { result, history } = $derived(structures);
  const views = $derived(result?.recipe.images.length ? viewsOf(result) : []);
  const exported = workspace.remembered<OptionValues>('structures/export', {});

  /** Each result opens on its overlay. */
  let picked = $state.raw<{ resultId?: number; view: View }>({ view: 'overlay' });
  const view = $derived(picked.resultId === result?.id ? picked.view : 'overlay');
  const pick = (view: View): void => void (picked = { resultId: result?.id, view });

  useCommands('Structures', [
    { title: 'Find', keys: ['Enter'], run: () => structures.run('photograph'), enabled: () => structures.canRun },
    ...VIEWS.map(({ value, label, key = '' }, index) => ({
      title: label,
      keys: [key],
      run: () => pick(value),
      enabled: () => index < views.length,
    })),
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
    {#if history.length > 0}
      <Section title="History">
        <History results={history} shownId={result?.id} onshow={(id) => structures.show(id)} />
      </Section>
    {/if}
  {/snippet}

  {#snippet exportDialog()}
    <ExportDialog
      {workspace}
      title="Export structures"
      note={result?.title ?? 'Find structures in this photograph first.'}
      disabled={!result}
      named={false}
      run={() => call('structures.export', { resultId: result?.id ?? 0, options: { ...exported.value } })}
    >
      <OptionsForm schema={structuresExportOptions} bind:values={exported.value} />
    </ExportDialog>
  {/snippet}
</ToolLayout>
