<script lang="ts">
  import { restoreExportOptions } from '../../../main/tools/restore/api.ts';
  import { ExportForm } from '../../shell/export-form.svelte.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import { count } from '../../state/format.ts';
  import type { RestoreState } from './restore-state.svelte.ts';

  const { restore }: { restore: RestoreState } = $props();

  const form = $derived(new ExportForm(restore.workspace, 'restore', restoreExportOptions));
  const resultIds = $derived(restore.exported.map(({ id }) => id));
</script>

<ExportDialog
  {form}
  except={form.options.format === 'jpeg' ? [] : ['quality']}
  note="Writes {count(resultIds.length, 'restored photograph')}."
  obstacle={resultIds.length === 0 && 'Restore a photograph first.'}
  run={() => call('restore.export', { resultIds, options: form.options })}
/>
