import { untrack } from 'svelte';
import { COMMANDS } from '../../../main/api/commands.ts';
import { choiceCommands, type Command, useCommands } from '../../state/commands.svelte.ts';
import { PEN_TOOLS } from './choices.ts';
import type { Editor } from './editor.svelte.ts';
import { Pen } from './pen.svelte.ts';

/** A pen that follows the editor from photograph to photograph. Its keys are listed under `title`, with the `others`. */
export function usePen(editor: Editor, title: string, others: Command[]): Pen {
  const pen = new Pen(editor);
  const openId = $derived(editor.draft?.imageId);

  $effect(() => {
    pen.sketch = undefined;
    if (openId !== undefined) untrack(() => pen.meet(editor.blank));
  });

  $effect(() => {
    if (editor.draft && editor.blank) untrack(() => pen.meet(true));
  });

  const inPolygon = (): boolean => pen.sketch?.kind === 'polygon';

  useCommands(title, [
    { ...COMMANDS.undo, run: () => (inPolygon() ? pen.dropCorner() : editor.undo()) },
    { ...COMMANDS.redo, run: editor.redo },
    ...choiceCommands(PEN_TOOLS, (tool) => (tool === 'eraser' ? pen.toggleEraser() : pen.choose(tool))),
    { title: 'Smaller Pen', keys: ['['], run: () => pen.resize(-1) },
    { title: 'Larger Pen', keys: [']'], run: () => pen.resize(1) },
    { title: 'Swap Label and Background', keys: ['X'], run: () => pen.swap() },
    ...others,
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
  return pen;
}
