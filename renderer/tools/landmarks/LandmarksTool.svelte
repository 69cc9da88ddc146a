<script lang="ts">
  import { EyeOff, Hash, Triangle } from '@lucide/svelte';
  import { COMMANDS } from '../../../main/api/commands.ts';
  import type { ImageInfo } from '../../../main/projects/overview.ts';
  import type { Point } from '../../../native-worker/api/geometry.ts';
  import ToolLayout from '../../shell/ToolLayout.svelte';
  import { useCommands } from '../../state/commands.svelte.ts';
  import type { ToolProps } from '../../state/tool.svelte.ts';
  import type { Badge } from '../../state/workspace.svelte.ts';
  import Toggle from '../../ui/Toggle.svelte';
  import { LandmarksState } from './landmarks-state.svelte.ts';
  import LandmarksExport from './LandmarksExport.svelte';
  import ModelPanel from './ModelPanel.svelte';
  import PointsPanel from './PointsPanel.svelte';
  import SetupPanel from './SetupPanel.svelte';
  import Stage from './Stage.svelte';
  import { badgeFor } from './verdicts.ts';

  const props: ToolProps = $props();

  const landmarks = new LandmarksState(() => props);
  const { workspace, editor } = landmarks;
  const mesh = workspace.remembered('landmarks/mesh', true);
  const numbers = workspace.remembered('landmarks/numbers', false);
  const covered = workspace.remembered('landmarks/covered', true);

  const summaries = $derived(new Map(editor.summaries.map((summary) => [summary.imageId, summary])));
  const fullest = $derived(Math.max(...editor.examples.map(({ pointCount }) => pointCount)));

  function badgeOf({ id }: ImageInfo): Badge | undefined {
    const summary = summaries.get(id);
    return summary && badgeFor(summary, fullest);
  }

  const NUDGES: Record<string, Point> = {
    'Shift+Left': [-1, 0],
    'Shift+Right': [1, 0],
    'Shift+Up': [0, -1],
    'Shift+Down': [0, 1],
  };

  /** By a pixel of the screen, so that zooming in makes it finer. */
  function nudge(key = ''): void {
    const [right, down] = NUDGES[key];
    editor.nudge([right / workspace.viewport.scale, down / workspace.viewport.scale]);
  }

  const hasSelection = (): boolean => editor.selected !== undefined;

  useCommands('Landmarks', [
    { title: 'Train and Fit', keys: ['Enter'], run: () => landmarks.run(), enabled: () => landmarks.canRun },
    {
      title: 'Use as an Example',
      keys: ['Y'],
      run: () => editor.toggleExample(),
      enabled: () => editor.marking.points.length > 0,
    },
    { title: 'Previous Point', keys: ['['], run: () => editor.step(-1) },
    { title: 'Next Point', keys: [']'], run: () => editor.step(1) },
    { title: 'Nudge the Point', keys: Object.keys(NUDGES), run: nudge, enabled: hasSelection },
    { title: 'Mark the Point as Hidden', keys: ['H'], run: () => editor.toggleHidden(), enabled: hasSelection },
    { title: 'Skip a Hidden Point', keys: ['S'], run: () => editor.add(null), enabled: () => landmarks.isPlacing },
    { title: 'Remove the Point', keys: ['Backspace', 'Delete'], run: () => editor.remove(), enabled: hasSelection },
    { title: 'Deselect', keys: ['Esc'], run: () => editor.select(undefined), enabled: hasSelection },

    { ...COMMANDS.undo, run: editor.undo, enabled: () => Boolean(editor.draft?.canUndo) },
    { ...COMMANDS.redo, run: editor.redo, enabled: () => Boolean(editor.draft?.canRedo) },
  ]);
</script>

<ToolLayout {workspace} {badgeOf}>
  {#snippet stage()}
    <Stage {landmarks} showsMesh={mesh.value} showsNumbers={numbers.value} showsCovered={covered.value} />
  {/snippet}

  {#snippet controls()}
    <Toggle label="Mesh" icon={Triangle} key="M" bind:on={mesh.value} />
    <Toggle label="Numbers" icon={Hash} key="N" bind:on={numbers.value} />
    <Toggle label="Covered" icon={EyeOff} key="O" bind:on={covered.value} />
  {/snippet}

  {#snippet panel()}
    <SetupPanel {landmarks} />
    <PointsPanel {landmarks} />
    <ModelPanel {landmarks} />
  {/snippet}

  {#snippet exportDialog()}<LandmarksExport {landmarks} />{/snippet}
</ToolLayout>
