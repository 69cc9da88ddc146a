<script lang="ts">
  import { findExportOptions, keptMatches } from '../../../main/tools/find/api.ts';
  import type { OptionValues } from '../../../main/api/options.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import type { FindState } from './find-state.svelte.ts';

  const { find }: { find: FindState } = $props();

  const { workspace, set, result } = $derived(find);
  const values = $derived(workspace.remembered<OptionValues>('find/export', {}));
  const options = $derived(findExportOptions.parse(values.value));
  const total = $derived(keptMatches(find.matches, options.acceptedOnly).length);
  const obstacle = $derived.by(() => {
    if (!result) return 'Search first.';
    if (total === 0) return 'No match is left to write.';
    return options.csv || options.coco || options.crops ? undefined : 'Choose something to write.';
  });
</script>

<ExportDialog
  {workspace}
  title="Export matches in {set.name}"
  note={obstacle ?? `Writes ${total} ${total === 1 ? 'match' : 'matches'}.`}
  disabled={Boolean(obstacle)}
  run={() => call('find.export', { resultId: result?.id ?? 0, options })}
>
  <OptionsForm schema={findExportOptions} bind:values={values.value} />
</ExportDialog>
