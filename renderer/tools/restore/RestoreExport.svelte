<script lang="ts">
  import type { OptionValues } from '../../../main/api/options.ts';
  import { restoreExportOptions } from '../../../main/tools/restore/api.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import { count } from '../../state/format.ts';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import type { RestoreState } from './restore-state.svelte.ts';

  const { restore }: { restore: RestoreState } = $props();

  const { workspace, set } = $derived(restore);
  const values = $derived(workspace.remembered<OptionValues>('restore/export', {}));
  const options = $derived(restoreExportOptions.parse(values.value));
  /** The result on show, and the newest of every other photograph in use. */
  const resultIds = $derived(
    set.images.flatMap((image) => {
      if (image.id === restore.image.id) return restore.result?.id ?? [];
      return image.excluded ? [] : (restore.resultsOf(image).at(0)?.id ?? []);
    }),
  );
</script>

<ExportDialog
  {workspace}
  title="Export {set.name}"
  note={resultIds.length > 0
    ? `Writes ${count(resultIds.length, 'restored photograph')}.`
    : 'Restore a photograph first.'}
  disabled={resultIds.length === 0}
  run={() => call('restore.export', { resultIds, options })}
>
  <OptionsForm
    schema={restoreExportOptions}
    except={options.format === 'jpeg' ? [] : ['quality']}
    bind:values={values.value}
  />
</ExportDialog>
