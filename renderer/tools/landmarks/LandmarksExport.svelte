<script lang="ts">
  import { isExported, landmarksExportOptions } from '../../../main/tools/landmarks/api.ts';
  import type { OptionValues } from '../../../main/api/options.ts';
  import { writesAnything } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import { count } from '../../state/format.ts';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import type { LandmarksState } from './landmarks-state.svelte.ts';

  const { landmarks }: { landmarks: LandmarksState } = $props();

  const { workspace, set, editor, modelId } = $derived(landmarks);
  const values = $derived(workspace.remembered<OptionValues>('landmarks/export', {}));
  const options = $derived(landmarksExportOptions.parse(values.value));
  const total = $derived(editor.summaries.filter((summary) => isExported(summary, options.doubtful)).length);
  const moot = $derived([
    ...(options.pts ? [] : ['oneBased']),
    ...(options.masks ? [] : ['outline']),
    ...(options.aligned === 'none' ? ['crop', 'format'] : []),
    ...(options.aligned === 'none' || options.format !== 'jpeg' ? ['quality'] : []),
  ]);
  const obstacle = $derived.by(() => {
    if (options.model && modelId === undefined) return 'There is no model yet.';
    if (!writesAnything(options)) return options.model ? undefined : 'Choose something to write.';
    return total === 0 ? 'No photograph has points yet.' : undefined;
  });
</script>

<ExportDialog
  {workspace}
  title="Export landmarks of {set.name}"
  note={obstacle ??
    (writesAnything(options) ? `Writes the points of ${count(total, 'photograph')}.` : 'Writes the model.')}
  disabled={Boolean(obstacle)}
  run={() => call('landmarks.export', { setId: set.id, modelId, options })}
>
  <OptionsForm schema={landmarksExportOptions} except={moot} bind:values={values.value} />
</ExportDialog>
