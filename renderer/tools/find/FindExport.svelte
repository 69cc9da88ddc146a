<script lang="ts">
  import { findExportOptions, keptMatches } from '../../../main/tools/find/api.ts';
  import { ExportForm } from '../../shell/export-form.svelte.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import type { FindState } from './find-state.svelte.ts';

  const { find }: { find: FindState } = $props();

  const { result } = $derived(find);
  const form = $derived(new ExportForm(find.workspace, 'find', findExportOptions));
  const { options } = $derived(form);
  const total = $derived(keptMatches(find.matches, options.acceptedOnly).length);
  const obstacle = $derived.by(() => {
    if (!result) return 'Search first.';
    if (total === 0) return 'No match is left to write.';
    return options.csv || options.coco || options.crops ? undefined : 'Choose something to write.';
  });
</script>

<ExportDialog
  {form}
  what="matches in"
  note="Writes {total} {total === 1 ? 'match' : 'matches'}."
  {obstacle}
  run={() => call('find.export', { resultId: result?.id ?? 0, options })}
/>
