<script lang="ts">
  import type { OptionValues } from '../../../main/api/options.ts';
  import { segmentExportOptions as schema } from '../../../main/api/segment.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import { count } from '../../state/format.ts';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import type { Editor } from './editor.svelte.ts';

  const { editor }: { editor: Editor } = $props();

  const FOR_CUTOUTS = ['format', 'softEdges', 'edgeWidth'];

  const { workspace, set } = $derived(editor);
  const values = $derived(workspace.remembered<OptionValues>('segment/export', {}));
  const options = $derived(schema.parse(values.value));
  const chosen = $derived(
    set.images.filter(({ id, excluded }) => {
      const state = editor.overview?.started.find(({ imageId }) => imageId === id);
      return !excluded && state && (state.finished || !options.finishedOnly);
    }).length,
  );
  const writes = $derived(options.masks || options.cutouts || options.labelImages || options.labelMasks);
  const note = $derived.by(() => {
    if (chosen === 0) return options.finishedOnly ? 'No photograph is finished yet.' : 'Mark a photograph first.';
    return writes ? `Exports ${chosen} of ${count(set.images.length, 'photograph')}.` : 'Choose something to write.';
  });
</script>

<ExportDialog
  {workspace}
  title="Export {set.name}"
  {note}
  disabled={chosen === 0 || !writes}
  run={() => call('segment.export', { setId: set.id, options })}
>
  <h3 class="caption">What to write</h3>
  <OptionsForm {schema} except={FOR_CUTOUTS} bind:values={values.value} />
  {#if options.cutouts}
    <h3 class="caption">Cut-outs</h3>
    <OptionsForm {schema} only={FOR_CUTOUTS} bind:values={values.value} />
  {/if}
</ExportDialog>
