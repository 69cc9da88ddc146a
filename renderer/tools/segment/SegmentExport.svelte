<script lang="ts">
  import {
    segmentExportOptions as schema,
    writesAnnotations,
    writesPictures,
  } from '../../../main/tools/segment/api.ts';
  import { ANNOTATION_FORMATS } from '../../../native-worker/tools/segment/api/annotations.ts';
  import { ExportForm } from '../../shell/export-form.svelte.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import { count } from '../../state/format.ts';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import type { Editor } from './editor.svelte.ts';

  const { editor }: { editor: Editor } = $props();

  const PICTURES = ['masks', 'cutouts', 'labelImages', 'labelMasks'];
  const FOR_CUTOUTS = ['format', 'softEdges', 'edgeWidth'];

  const { set } = $derived(editor);
  const form = $derived(new ExportForm(editor.workspace, 'segment', schema));
  const { options, changed } = $derived(form);
  const chosen = $derived(
    set.images.filter(({ id, excluded }) => {
      const state = editor.overview?.started.find(({ imageId }) => imageId === id);
      return !excluded && state && (state.finished || !options.finishedOnly);
    }).length,
  );

  const details = $derived.by(() => {
    const { coco, voc, yolo, labelme, svg, encoding } = options;
    const used = {
      photographs: coco || voc || yolo || labelme,
      objects: coco || voc || labelme,
      encoding: coco,
      crowd: coco,
      tolerance: yolo || labelme || svg || (coco && encoding === 'polygons'),
    };
    return Object.entries(used).flatMap(([name, isUsed]) => (isUsed ? name : []));
  });
  const obstacle = $derived.by(() => {
    if (chosen === 0) return options.finishedOnly ? 'No photograph is finished yet.' : 'Mark a photograph first.';
    return !writesPictures(options) && !writesAnnotations(options) && 'Choose something to write.';
  });
</script>

<ExportDialog
  {form}
  {obstacle}
  note="Exports {chosen} of {count(set.images.length, 'photograph')}."
  run={() => call('segment.export', { setId: set.id, options })}
>
  <OptionsForm {schema} only={['finishedOnly']} bind:values={changed.value} />
  <h3 class="caption">What to write</h3>
  <div class="formats">
    <OptionsForm {schema} only={[...PICTURES, ...ANNOTATION_FORMATS]} brief bind:values={changed.value} />
  </div>
  {#if details.length > 0}
    <h3 class="caption">Annotations</h3>
    <OptionsForm {schema} only={details} bind:values={changed.value} />
  {/if}
  {#if options.cutouts}
    <h3 class="caption">Cut-outs</h3>
    <OptionsForm {schema} only={FOR_CUTOUTS} bind:values={changed.value} />
  {/if}
</ExportDialog>

<style>
  .formats {
    display: grid;
    grid-template: repeat(4, auto) / repeat(3, 1fr);
    grid-auto-flow: column;
    gap: 10px 24px;
  }

  /* In columns, a box after its label would seem to belong to the next. */
  .formats :global(.field) {
    display: flex;
    flex-direction: row-reverse;
    justify-content: start;
  }
</style>
