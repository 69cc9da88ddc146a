<script lang="ts">
  import { depthExportOptions } from '../../../main/tools/depth/api.ts';
  import type { OptionValues } from '../../../main/api/options.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import { count } from '../../state/format.ts';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import type { DepthState } from './depth-state.svelte.ts';

  const { depth }: { depth: DepthState } = $props();

  const { workspace, set } = $derived(depth);
  const values = $derived(workspace.remembered<OptionValues>('depth/export', {}));
  const options = $derived(depthExportOptions.parse(values.value));
  /** The result on show, and the newest of every other photograph in use. */
  const results = $derived(
    set.images.flatMap((image) =>
      image.id === depth.image.id ? (depth.result ?? []) : depth.resultsOf(image).slice(0, image.excluded ? 0 : 1),
    ),
  );
  const unsuited = $derived(
    results.every(({ outcome }) => outcome.kind === 'motion') && results.length > 0 ? ['png', 'ply'] : [],
  );
  const isEmpty = $derived(!Object.entries(options).some(([name, wanted]) => wanted && !unsuited.includes(name)));
</script>

<ExportDialog
  {workspace}
  title="Export {set.name}"
  note={results.length > 0 ? `Writes the maps of ${count(results.length, 'photograph')}.` : 'Find depth first.'}
  disabled={results.length === 0 || isEmpty}
  run={() => call('depth.export', { resultIds: results.map(({ id }) => id), options })}
>
  <OptionsForm schema={depthExportOptions} except={unsuited} bind:values={values.value} />
</ExportDialog>
