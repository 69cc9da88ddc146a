<script lang="ts">
  import type { ImageInfo } from '../../../main/projects/overview.ts';
  import ToolLayout from '../../shell/ToolLayout.svelte';
  import type { ToolProps } from '../../state/tool.svelte.ts';
  import type { Badge } from '../../state/workspace.svelte.ts';
  import AssistPanels from './AssistPanels.svelte';
  import { DEFAULT_VIEW, styleCommand } from './choices.ts';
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
  const view = workspace.rememberedFields('segment/view', DEFAULT_VIEW);

  function badgeOf({ id }: ImageInfo): Badge | undefined {
    const state = editor.overview?.started.find(({ imageId }) => imageId === id);
    return state && (state.finished ? { label: 'Finished', tone: 'good' } : { label: 'In progress', tone: 'accent' });
  }

  const pen = usePen(editor, 'Segment', [
    styleCommand(view),
    { title: 'Finish and Go On', keys: ['Enter'], run: () => editor.finishAndGoOn(), enabled: () => !editor.blank },
  ]);
</script>

<ToolLayout {workspace} {badgeOf}>
  {#snippet stage()}<Stage {editor} {pen} {view} />{/snippet}

  {#snippet controls()}<ViewControls {view} />{/snippet}

  {#snippet panel()}
    <DrawPanel {editor} {pen} />
    <LabelsPanel {editor} {pen} />
    <AssistPanels {editor} />
  {/snippet}

  {#snippet exportDialog()}<SegmentExport {editor} />{/snippet}
</ToolLayout>
