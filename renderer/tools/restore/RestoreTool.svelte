<script lang="ts">
  import { COMMANDS } from '../../../main/api/commands.ts';
  import type { ImageInfo } from '../../../main/projects/overview.ts';
  import ToolLayout from '../../shell/ToolLayout.svelte';
  import { choiceCommands, useCommands } from '../../state/commands.svelte.ts';
  import type { ToolProps } from '../../state/tool.svelte.ts';
  import type { Badge } from '../../state/workspace.svelte.ts';
  import Segmented from '../../ui/Segmented.svelte';
  import { type Comparison, COMPARISONS } from '../../viewer/comparisons.ts';
  import { RestoreState } from './restore-state.svelte.ts';
  import RestoreExport from './RestoreExport.svelte';
  import ResultPanel from './ResultPanel.svelte';
  import SetupPanel from './SetupPanel.svelte';
  import Stage from './Stage.svelte';

  const props: ToolProps = $props();

  const restore = new RestoreState(() => props);
  const { workspace, steps } = restore;
  const comparison = workspace.remembered<Comparison>('restore/comparison', 'swipe');
  const brush = workspace.remembered('restore/brush', 16);
  const canCompare = $derived(restore.mode === 'look' && restore.result !== undefined);

  const badgeOf = (image: ImageInfo): Badge | undefined =>
    restore.resultsOf(image).length > 0 ? { label: 'Restored', tone: 'good' } : undefined;

  useCommands('Restore', [
    { title: 'Restore the Photograph', keys: ['Enter'], run: () => restore.run(), enabled: () => restore.canRun },
    { title: 'Preview a Crop', keys: ['P'], run: () => restore.previewAt(), enabled: () => restore.canRun },
    { title: 'Paint an Area to Fill', keys: ['B'], run: () => (restore.mode = 'brush') },
    { title: 'Erase Paint', keys: ['E'], run: () => (restore.mode = 'eraser') },
    { title: 'Look', keys: ['Esc'], run: () => (restore.mode = 'look') },
    { ...COMMANDS.undo, run: steps.undo, enabled: () => steps.canUndo },
    { ...COMMANDS.redo, run: steps.redo, enabled: () => steps.canRedo },
    ...choiceCommands(
      COMPARISONS,
      (mode) => (comparison.value = mode),
      () => canCompare,
    ),
  ]);
</script>

<ToolLayout {workspace} {badgeOf}>
  {#snippet stage()}<Stage {restore} comparison={comparison.value} brush={brush.value} />{/snippet}

  {#snippet controls()}
    {#if canCompare}
      <Segmented label="Comparison" segments={COMPARISONS} bind:value={comparison.value} compact />
    {/if}
  {/snippet}

  {#snippet panel()}
    {#if restore.isLoaded}
      <SetupPanel {restore} bind:brush={brush.value} />
      <ResultPanel {restore} />
    {/if}
  {/snippet}

  {#snippet exportDialog()}<RestoreExport {restore} />{/snippet}
</ToolLayout>
