<script lang="ts">
  import type { ImageInfo } from '../../../main/projects/overview.ts';
  import ToolLayout from '../../shell/ToolLayout.svelte';
  import type { Badge } from '../../state/workspace.svelte.ts';
  import type { ToolProps } from '../index.ts';
  import AssistPanels from './AssistPanels.svelte';
  import { DEFAULT_VIEW, STYLES, type ViewOptions } from './choices.ts';
  import DrawPanel from './DrawPanel.svelte';
  import { Editor } from './editor.svelte.ts';
  import LabelsPanel from './LabelsPanel.svelte';
  import SegmentExport from './SegmentExport.svelte';
  import Stage from './Stage.svelte';
  import { usePen } from './use-pen.svelte.ts';
  import ViewControls from './ViewControls.svelte';

  const props: ToolProps = $props();

  const editor = new Editor(() => props);
  const { workspace } = editor;
  const saved = workspace.remembered('segment/view', DEFAULT_VIEW);
  const view = $derived({ ...DEFAULT_VIEW, ...saved.value });

  function changeView(changes: Partial<ViewOptions>): void {
    saved.value = { ...view, ...changes };
  }

  function nextStyle(): void {
    const index = STYLES.findIndex(({ value }) => value === view.style);
    changeView({ style: STYLES[(index + 1) % STYLES.length].value });
  }

  function badgeOf({ id }: ImageInfo): Badge | undefined {
    const state = editor.overview?.started.find(({ imageId }) => imageId === id);
    return state && (state.finished ? { label: 'Finished', tone: 'good' } : { label: 'In progress', tone: 'accent' });
  }

  const pen = usePen(editor, 'Segment', [
    { title: 'Fill, Outline or Cut-out', keys: ['V'], run: nextStyle },
    { title: 'Uncertainty', keys: ['U'], run: () => changeView({ doubt: !view.doubt }) },
    { title: 'Show or Hide Marks', keys: ['T'], run: () => changeView({ marks: !view.marks }) },
    { title: 'Finish and Go On', keys: ['Enter'], run: () => editor.finishAndGoOn(), enabled: () => !editor.blank },
  ]);
</script>

<ToolLayout {workspace} {badgeOf}>
  {#snippet stage()}<Stage {editor} {pen} {view} />{/snippet}

  {#snippet controls()}<ViewControls {view} change={changeView} />{/snippet}

  {#snippet panel()}
    <DrawPanel {editor} {pen} />
    <LabelsPanel {editor} {pen} />
    <AssistPanels {editor} />
  {/snippet}

  {#snippet exportDialog()}<SegmentExport {editor} />{/snippet}
</ToolLayout>
