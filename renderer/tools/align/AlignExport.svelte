<script lang="ts">
  import { alignExportOptions, exportedFrames, writesImages } from '../../../main/tools/align/api.ts';
  import type { OptionValues } from '../../../main/api/options.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import { count } from '../../state/format.ts';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import type { AlignState } from './align-state.svelte.ts';

  const { align }: { align: AlignState } = $props();

  const WHAT = ['frames', 'transforms', 'table', 'doubtful'];
  const COMBINED = ['composite', 'stack', 'animation'];
  const FOR_ANIMATION = ['animationSize', 'frameRate'];

  const { workspace, set, result } = $derived(align);
  const values = $derived(workspace.remembered<OptionValues>('align/export', {}));
  const options = $derived(alignExportOptions.parse(values.value));
  const unused = $derived.by(() => {
    const format = options.frames || options.composite !== 'none' ? options.format : undefined;
    const used = {
      format: Boolean(format),
      quality: format === 'jpeg',
      compression: format === 'tiff' || options.stack === 'tiff',
    };
    return Object.entries(used).flatMap(([name, isUsed]) => (isUsed ? [] : name));
  });
  const frames = $derived(result ? exportedFrames(result.outcome, set.images, options).length : 0);
  const parts = $derived(
    [
      options.frames && count(frames, 'frame'),
      options.composite !== 'none' && 'a composite',
      options.stack !== 'none' && (options.stack === 'psd' ? 'a layered PSD' : 'a multi-page TIFF'),
      options.animation !== 'none' && 'an animation',
      (options.transforms || options.table) && 'transforms',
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
  <OptionsForm
    schema={alignExportOptions}
    only={options.animation === 'none' ? COMBINED : [...COMBINED, ...FOR_ANIMATION]}
    bind:values={values.value}
  />
  {#if writesImages(options)}
    <h3 class="caption">Images</h3>
    <OptionsForm
      schema={alignExportOptions}
      except={[...WHAT, ...COMBINED, ...FOR_ANIMATION, ...unused]}
      bind:values={values.value}
    />
  {/if}
</ExportDialog>
