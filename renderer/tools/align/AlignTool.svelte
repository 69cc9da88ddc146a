<script lang="ts">
  import { Flame, Undo2 } from '@lucide/svelte';
  import type { ImageInfo } from '../../../main/projects/overview.ts';
  import ToolLayout from '../../shell/ToolLayout.svelte';
  import { useCommands } from '../../state/commands.svelte.ts';
  import { percent } from '../../state/format.ts';
  import { withKey } from '../../state/keys.ts';
  import type { Badge } from '../../state/workspace.svelte.ts';
  import Segmented from '../../ui/Segmented.svelte';
  import { type Comparison, COMPARISONS } from '../../viewer/comparisons.ts';
  import type { ToolProps } from '../index.ts';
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

  const props: ToolProps = $props();

  const align = new AlignState(() => props);
  const { workspace } = align;
  const mode = workspace.remembered<Comparison>('align/comparison', 'single');
  const gain = workspace.remembered('align/gain', 4);
  const heatMap = workspace.remembered('align/heat-map', false);
  let asShot = $state(false);

  function badgeOf(image: ImageInfo): Badge | undefined {
    if (image.id === align.reference.id) return { label: 'Reference', tone: 'accent' };
    const frame = align.frameOf(image);
    if (!frame) return undefined;
    const figure = frame.evidence && frame.matrix ? percent(frame.evidence.score) : undefined;
    return { ...VERDICTS[frame.verdict], figure };
  }

  useCommands('Align', [
    { title: 'Align the Set', keys: ['Enter'], run: () => align.run(), enabled: () => align.canRun },
    { title: 'Use as Reference', keys: ['R'], run: () => align.chooseReference(align.image) },
    {
      title: 'Place by Hand',
      keys: ['M'],
      run: () => align.startRescue(),
      enabled: () => !align.rescue && align.canRescue(align.image),
    },
    ...COMPARISONS.map(({ value, label, key = '' }) => ({
      title: label,
      keys: [key],
      run: () => (mode.value = value),
    })),
    { title: 'Before Alignment', keys: ['B', '\\'], run: () => (asShot = !asShot) },
    { title: 'Heat Map', keys: ['H'], run: () => (heatMap.value = !heatMap.value) },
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
      <CompareStage {align} mode={mode.value} gain={gain.value} heatMap={heatMap.value} {asShot} />
    {/if}
  {/snippet}

  {#snippet controls()}
    {#if !align.rescue && !align.drawingRegion}
      <Segmented label="Comparison" segments={COMPARISONS} bind:value={mode.value} compact />
      <button
        class="quiet"
        aria-label="Before"
        title={withKey('Show the frame as it was shot', 'B')}
        aria-pressed={asShot}
        disabled={!align.result}
        onclick={() => (asShot = !asShot)}
      >
        <Undo2 /><span>Before</span>
      </button>
      <button
        class="quiet"
        aria-label="Heat map"
        title={withKey('Show where misalignment is left', 'H')}
        aria-pressed={heatMap.value}
        disabled={!align.result}
        onclick={() => (heatMap.value = !heatMap.value)}
      >
        <Flame /><span>Heat map</span>
      </button>
      {#if mode.value === 'difference'}
        <label class="row muted number" title="Brighten the difference">
          <input
            type="range"
            aria-label="Gain"
            min="0"
            max="5"
            bind:value={() => Math.log2(gain.value), (stops) => (gain.value = 2 ** stops)}
          />
          ×{gain.value}
        </label>
      {/if}
    {/if}
  {/snippet}

  {#snippet panel()}
    {#if align.rescue}
      <RescuePanel {align} rescue={align.rescue} />
    {:else}
      <SetupPanel {align} />
      <FramePanel {align} />
      <ResultPanel {align} />
    {/if}
  {/snippet}

  {#snippet exportDialog()}
    <AlignExport {align} />
  {/snippet}
</ToolLayout>

<style>
  input {
    width: 70px;
    min-width: 0;
  }

  @container (width < 680px) {
    button span {
      display: none;
    }
  }
</style>
