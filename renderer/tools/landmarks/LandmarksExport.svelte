<script lang="ts">
  import { isExported, landmarksExportOptions } from '../../../main/tools/landmarks/api.ts';
  import { writesAnything } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
  import { ExportForm } from '../../shell/export-form.svelte.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import { count } from '../../state/format.ts';
  import type { LandmarksState } from './landmarks-state.svelte.ts';

  const { landmarks }: { landmarks: LandmarksState } = $props();

  const { set, editor, shownId: modelId } = $derived(landmarks);
  const form = $derived(new ExportForm(landmarks.workspace, 'landmarks', landmarksExportOptions));
  const { options } = $derived(form);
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
  {form}
  what="landmarks of"
  except={moot}
  note={writesAnything(options) ? `Writes the points of ${count(total, 'photograph')}.` : 'Writes the model.'}
  {obstacle}
  run={() => call('landmarks.export', { setId: set.id, modelId, options })}
/>
