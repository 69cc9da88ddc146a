<script lang="ts">
  import { LoaderCircle } from '@lucide/svelte';
  import { BACKGROUND, boxesInForce, type Edit } from '../../../native-worker/tools/segment/api/segment.ts';
  import { type CanvasPlacement, photoOf, type Pointer } from '../../viewer/layer.ts';
  import Overlay from '../../viewer/Overlay.svelte';
  import Prompt from '../../viewer/Prompt.svelte';
  import Viewer from '../../viewer/Viewer.svelte';
  import type { ViewOptions } from './choices.ts';
  import type { Editor } from './editor.svelte.ts';
  import { doubtPicture, paintLabels } from './paint-labels.ts';
  import { paintEdit } from './paint-marks.ts';
  import type { Pen } from './pen.svelte.ts';

  const { editor, pen, view }: { editor: Editor; pen: Pen; view: ViewOptions } = $props();

  let pointer = $state.raw<Pointer>();
  let pixels: ImageData | undefined;

  const { image, labelling, labels } = $derived(editor);
  const { viewport } = $derived(editor.workspace);
  const edits = $derived(view.marks ? (editor.draft?.edits ?? []) : []);
  const doubt = $derived(
    view.doubt && labelling?.doubt ? { ...labelling.doubt, picture: doubtPicture(labelling.doubt) } : undefined,
  );
  const prompt = $derived.by(() => {
    if (editor.failure) return editor.failure;
    if (pen.sketch?.kind === 'polygon') return 'Enter closes the polygon, Backspace takes back a corner, Esc gives up';
    if (pen.sketch || !editor.draft) return undefined;
    if (!editor.blank) return labelling?.advice;
    if (pen.tool === 'stroke') return 'Stroke over the subject, then over the background with Alt held';
    return pen.tool === 'box' ? 'Drag a box around the subject' : undefined;
  });

  const colourOf = (value: number): string => labels.find((label) => label.value === value)?.colour ?? '#ffffff';

  function paintMask(context: CanvasRenderingContext2D, placement: CanvasPlacement): void {
    if (!labelling) return;
    const { width, height } = context.canvas;
    if (pixels?.width !== width || pixels.height !== height) pixels = new ImageData(width, height);
    paintLabels(
      pixels,
      labelling.labels,
      placement,
      labels,
      doubt && view.style === 'fill' ? { ...view, style: 'outline' } : view,
    );
    context.putImageData(pixels, 0, 0);
    if (!doubt) return;
    context.beginPath();
    context.rect(0, 0, image.width, image.height);
    context.clip();
    context.globalCompositeOperation = 'destination-over';
    context.drawImage(doubt.picture, doubt.x, doubt.y, doubt.width * doubt.cell, doubt.height * doubt.cell);
  }

  let lastShown: Edit[] = [];

  /** Exact marks already show in the mask, so only hints are drawn, and whatever is under the pen. */
  const shown = $derived.by(() => {
    const { sketch } = pen;
    // What the pen has drawn stays until its mask comes, since painting it again would take a core from the solver.
    if (!sketch && editor.awaitsMask) return lastShown;
    lastShown = [...edits.filter(({ kind }) => kind === 'stroke' || kind === 'eraser'), ...boxesInForce(edits)];
    if (sketch?.kind === 'polygon' && pointer) lastShown.push({ ...sketch, points: [...sketch.points, pointer.point] });
    else if (sketch) lastShown.push(sketch);
    return lastShown;
  });

  function paintMarks(context: CanvasRenderingContext2D): void {
    for (const edit of shown)
      paintEdit(context, edit, colourOf(edit.kind === 'eraser' ? BACKGROUND : edit.label), 1 / viewport.scale);
  }
</script>

<Viewer
  {viewport}
  size={image}
  layers={[{ picture: photoOf(image) }]}
  gesture={pen.gesture}
  onhover={(at) => (pointer = at)}
>
  <div aria-busy={editor.busy}>
    <Overlay {viewport} paint={paintMask} />
    <Overlay {viewport} paint={paintMarks} />
    {#if editor.busy}<span class="chip row solving"><LoaderCircle />Solving</span>{/if}
  </div>
  {#if pointer && pen.isRound}
    <span
      class="tip"
      style:translate="{pointer.screen[0]}px {pointer.screen[1]}px"
      style:--size="{Math.max(pen.size, viewport.scale)}px"
      style:color={pen.tool === 'eraser' ? '#fff' : colourOf(pen.label)}
    ></span>
  {:else if pointer && pen.tool === 'box' && !pen.sketch}
    <span class="guide across" style:translate="0 {pointer.screen[1]}px"></span>
    <span class="guide down" style:translate="{pointer.screen[0]}px 0"></span>
  {/if}
  {#if prompt}<Prompt text={prompt} />{/if}
</Viewer>

<style>
  .tip,
  .guide {
    position: absolute;
  }

  .tip {
    width: var(--size);
    height: var(--size);
    margin: calc(var(--size) / -2);
    border-radius: 50%;
    box-shadow:
      0 0 0 1.5px currentColor,
      0 0 0 2.5px #000a;
  }

  .guide {
    background: #fff9;
    box-shadow: 0 0 1px #000;
  }

  .across {
    width: 100%;
    height: 1px;
  }

  .down {
    width: 1px;
    height: 100%;
  }

  /* Only a slow solve is worth a sign. */
  .solving {
    right: 12px;
    bottom: 12px;
    animation: wait 400ms step-end;
  }

  @keyframes wait {
    from {
      visibility: hidden;
    }
  }
</style>
