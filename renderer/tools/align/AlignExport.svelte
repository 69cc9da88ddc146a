<script lang="ts">
  import { alignExportOptions, exportedFrames } from '../../../main/api/align.ts';
  import type { OptionValues } from '../../../main/api/options.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import { count } from '../../state/format.ts';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import type { AlignState } from './align-state.svelte.ts';

  const { align }: { align: AlignState } = $props();

  const WHAT = ['frames', 'composite', 'transforms', 'doubtful'];
  const FORMAT_OPTIONS = { tiff: 'compression', jpeg: 'quality' };

  const { workspace, set, result } = $derived(align);
  const values = $derived(workspace.remembered<OptionValues>('align/export', {}));
  const options = $derived(alignExportOptions.parse(values.value));
  const unused = $derived(
    Object.entries(FORMAT_OPTIONS).flatMap(([format, name]) => (format === options.format ? [] : name)),
  );
  const frames = $derived(result ? exportedFrames(result.outcome, set.images, options).length : 0);
  const parts = $derived(
    [
      options.frames && count(frames, 'frame'),
      options.composite !== 'none' && 'a composite',
      options.transforms && 'transforms',
    ].filter((part) => part !== false),
  );
  const note = $derived.by(() => {
    if (!result) return 'Align the set first.';
    return parts.length > 0 ? `Writes ${new Intl.ListFormat('en-GB').format(parts)}.` : 'Choose something to write.';
  });
</script>

<ExportDialog
  {workspace}
  title="Export {set.name}"
  {note}
  disabled={frames === 0 || parts.length === 0}
  run={() => call('align.export', { resultId: result?.id ?? 0, options })}
>
  <h3 class="caption">What to write</h3>
  <OptionsForm schema={alignExportOptions} only={WHAT} bind:values={values.value} />
  <h3 class="caption">Images</h3>
  <OptionsForm schema={alignExportOptions} except={[...WHAT, ...unused]} bind:values={values.value} />
</ExportDialog>
