<script lang="ts">
  import { depthExportOptions } from '../../../main/tools/depth/api.ts';
  import { ExportForm } from '../../shell/export-form.svelte.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import { count } from '../../state/format.ts';
  import type { DepthState } from './depth-state.svelte.ts';

  const { depth }: { depth: DepthState } = $props();

  const form = $derived(new ExportForm(depth.workspace, 'depth', depthExportOptions));
  const { options } = $derived(form);
  const results = $derived(depth.exported);
  const unsuited = $derived(
    results.every(({ outcome }) => outcome.kind === 'motion') && results.length > 0 ? ['png', 'ply'] : [],
  );
  const isEmpty = $derived(!Object.entries(options).some(([name, wanted]) => wanted && !unsuited.includes(name)));
</script>

<ExportDialog
  {form}
  except={unsuited}
  note="Writes the maps of {count(results.length, 'photograph')}."
  obstacle={results.length === 0 ? 'Find depth first.' : isEmpty && 'Choose something to write.'}
  run={() => call('depth.export', { resultIds: results.map(({ id }) => id), options })}
/>
