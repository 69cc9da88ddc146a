<script lang="ts">
  import type { ImageInfo } from '../../../main/projects/overview.ts';
  import ToolLayout from '../../shell/ToolLayout.svelte';
  import { useCommands } from '../../state/commands.svelte.ts';
  import { percent } from '../../state/format.ts';
  import type { ToolProps } from '../../state/tool.svelte.ts';
  import type { Badge } from '../../state/workspace.svelte.ts';
  import { AlignState } from './align-state.svelte.ts';
  import AlignExport from './AlignExport.svelte';
  import CompareStage from './CompareStage.svelte';
  import DragStage from './DragStage.svelte';
  import FramePanel from './FramePanel.svelte';
  import PointsStage from './PointsStage.svelte';
  import RegionStage from './RegionStage.svelte';
  import RescuePanel from './RescuePanel.svelte';
  import ResultPanel from './ResultPanel.svelte';
  import SetupPanel from './SetupPanel.svelte';
  import { VERDICTS } from './verdicts.ts';
  import ViewControls from './ViewControls.svelte';

  const props: ToolProps = $props();

  const align = new AlignState(() => props);
  const { workspace } = align;

  function badgeOf(image: ImageInfo): Badge | undefined {
    if (image.id === align.reference.id) return { label: 'Reference', tone: 'accent' };
    const frame = align.frameOf(image);
    if (!frame) return undefined;
    const figure = frame.evidence && frame.matrix ? percent(frame.evidence.score) : undefined;
    return { ...VERDICTS[frame.verdict], figure };
  }

  useCommands('Align', [
    { title: 'Align the Set', keys: ['Enter'], run: () => align.run(), enabled: () => align.canRun },
    {
      title: 'Use as Reference',
      keys: ['R'],
      run: () => align.chooseReference(align.image),
      enabled: () => align.isLoaded && !align.rescue,
    },
    {
      title: 'Place by Hand',
      keys: ['M'],
      run: () => align.startRescue(),
      enabled: () => !align.rescue && align.canRescue(align.image),
    },
  ]);
</script>

<ToolLayout {workspace} {badgeOf}>
  {#snippet stage()}
    {#if align.rescue?.method === 'drag'}
      <DragStage rescue={align.rescue} viewport={workspace.viewport} />
    {:else if align.rescue}
      <PointsStage rescue={align.rescue} viewport={workspace.viewport} />
    {:else if align.drawingRegion}
      <RegionStage {align} />
    {:else}
      <CompareStage {align} />
    {/if}
  {/snippet}

  {#snippet controls()}
    {#if !align.rescue && !align.drawingRegion}<ViewControls {align} />{/if}
  {/snippet}

  {#snippet panel()}
    {#if align.rescue}
      <RescuePanel {align} rescue={align.rescue} />
    {:else if align.isLoaded}
      <SetupPanel {align} />
      <FramePanel {align} />
      <ResultPanel {align} />
    {/if}
  {/snippet}

  {#snippet exportDialog()}<AlignExport {align} />{/snippet}
</ToolLayout>
