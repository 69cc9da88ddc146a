<script lang="ts">
  import { alignExportOptions, exportedFrames, writesImages } from '../../../main/tools/align/api.ts';
  import { ExportForm } from '../../shell/export-form.svelte.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import { count } from '../../state/format.ts';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import type { AlignState } from './align-state.svelte.ts';

  const { align }: { align: AlignState } = $props();

  const WHAT = ['frames', 'transforms', 'table', 'doubtful'];
  const COMBINED = ['composite', 'stack', 'animation'];
  const FOR_ANIMATION = ['animationSize', 'frameRate'];

  const { set, result } = $derived(align);
  const schema = alignExportOptions;
  const form = $derived(new ExportForm(align.workspace, 'align', schema));
  const { options, changed } = $derived(form);
  const combined = $derived(options.animation === 'none' ? COMBINED : [...COMBINED, ...FOR_ANIMATION]);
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
  const obstacle = $derived(frames === 0 ? 'Align the set first.' : parts.length === 0 && 'Choose something to write.');
</script>

<ExportDialog
  {form}
  {obstacle}
  note="Writes {new Intl.ListFormat('en-GB').format(parts)}."
  run={() => call('align.export', { resultId: result?.id ?? 0, options })}
>
  <h3 class="caption">What to write</h3>
  <OptionsForm {schema} only={WHAT} bind:values={changed.value} />
  <OptionsForm {schema} only={combined} bind:values={changed.value} />
  {#if writesImages(options)}
    <h3 class="caption">Images</h3>
    <OptionsForm {schema} except={[...WHAT, ...COMBINED, ...FOR_ANIMATION, ...unused]} bind:values={changed.value} />
  {/if}
</ExportDialog>
