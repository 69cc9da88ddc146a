<script lang="ts">
  import { untrack } from 'svelte';
  import { COMMANDS } from '../../../main/api/commands.ts';
  import type { ImageInfo } from '../../../main/projects/overview.ts';
  import ToolLayout from '../../shell/ToolLayout.svelte';
  import { useCommands } from '../../state/commands.svelte.ts';
  import type { Badge } from '../../state/workspace.svelte.ts';
  import type { ToolProps } from '../index.ts';
  import AssistPanels from './AssistPanels.svelte';
  import { DEFAULT_VIEW, PEN_TOOLS, STYLES, type ViewOptions } from './choices.ts';
  import DrawPanel from './DrawPanel.svelte';
  import { Editor } from './editor.svelte.ts';
  import LabelsPanel from './LabelsPanel.svelte';
  import { Pen } from './pen.svelte.ts';
  import SegmentExport from './SegmentExport.svelte';
  import Stage from './Stage.svelte';
  import ViewControls from './ViewControls.svelte';

  const props: ToolProps = $props();

  const editor = new Editor(() => props);
  const pen = new Pen(editor);
  const { workspace } = editor;
  const saved = workspace.remembered('segment/view', DEFAULT_VIEW);
  const view = $derived({ ...DEFAULT_VIEW, ...saved.value });
  const openId = $derived(editor.draft?.imageId);

  $effect(() => {
    pen.sketch = undefined;
    if (openId !== undefined) untrack(() => pen.meet(editor.blank));
  });

  $effect(() => {
    if (editor.draft && editor.blank) untrack(() => pen.meet(true));
  });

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

  const inPolygon = (): boolean => pen.sketch?.kind === 'polygon';

  useCommands('Segment', [
    { ...COMMANDS.undo, run: () => (inPolygon() ? pen.dropCorner() : editor.undo()) },
    { ...COMMANDS.redo, run: editor.redo },
    ...PEN_TOOLS.map(({ value, label, key }) => ({
      title: label,
      keys: [key],
      run: () => (value === 'eraser' ? pen.toggleEraser() : pen.choose(value)),
    })),
    { title: 'Smaller Pen', keys: ['['], run: () => pen.resize(-1) },
    { title: 'Larger Pen', keys: [']'], run: () => pen.resize(1) },
    { title: 'Swap Label and Background', keys: ['X'], run: () => pen.swap() },
    { title: 'Fill, Outline or Cut-out', keys: ['V'], run: nextStyle },
    { title: 'Uncertainty', keys: ['U'], run: () => changeView({ doubt: !view.doubt }) },
    { title: 'Show or Hide Marks', keys: ['T'], run: () => changeView({ marks: !view.marks }) },
    { title: 'Finish and Go On', keys: ['Enter'], run: () => editor.finishAndGoOn(), enabled: () => !editor.blank },
    { title: 'Close the Polygon', keys: ['Enter'], run: () => pen.closePolygon(), enabled: inPolygon },
    { title: 'Take Back a Corner', keys: ['Backspace'], run: () => pen.dropCorner(), enabled: inPolygon },
    {
      title: 'Give Up the Gesture',
      keys: ['Esc'],
      run: () => (pen.sketch = undefined),
      enabled: () => Boolean(pen.sketch),
    },
    {
      title: 'Label',
      keys: [...'0123456789'],
      run: (key) => (pen.label = editor.labels[Number(key)]?.value ?? pen.label),
    },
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
