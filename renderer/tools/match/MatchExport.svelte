<script lang="ts">
  import { matchExportOptions as schema, type StoredMatch } from '../../../main/tools/match/api.ts';
  import { ExportForm } from '../../shell/export-form.svelte.ts';
  import ExportDialog from '../../shell/ExportDialog.svelte';
  import { call } from '../../state/bridge.ts';
  import { count } from '../../state/format.ts';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import type { MatchState } from './match-state.svelte.ts';
  import type { SetReview } from './review.svelte.ts';

  const { match, review, result }: { match: MatchState; review: SetReview; result?: StoredMatch } = $props();

  const FOR_CUTOUTS = ['format', 'softEdges', 'edgeWidth'];

  const isPair = $derived(match.mode === 'pair');
  const form = $derived(new ExportForm(match.workspace, 'match', schema));
  const { options, changed } = $derived(form);
  const unsuited = $derived(isPair ? ['sureOnly', 'labelImages'] : ['warped', 'flow']);
  const chosen = $derived(
    isPair
      ? 2
      : review.order.filter((image) => review.statusOf(image)).length - (options.sureOnly ? review.toCheck.length : 0),
  );
  const doubtful = $derived(isPair || options.sureOnly ? 0 : review.toCheck.length);
</script>

<ExportDialog
  {form}
  note="Exports {count(chosen, 'photograph')}{doubtful > 0 ? `, ${doubtful} of them still in doubt` : ''}."
  obstacle={result ? chosen === 0 && 'No mask is left to write.' : 'Run Match first.'}
  run={() => call('match.export', { resultId: result?.id ?? 0, options })}
>
  <h3 class="caption">What to write</h3>
  <OptionsForm {schema} except={[...FOR_CUTOUTS, ...unsuited]} bind:values={changed.value} />
  {#if options.cutouts}
    <h3 class="caption">Cut-outs</h3>
    <OptionsForm {schema} only={FOR_CUTOUTS} bind:values={changed.value} />
  {/if}
</ExportDialog>
