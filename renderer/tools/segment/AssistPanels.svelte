<!--
  @component
  What helps with the drawing: importing a rough mask, learning from finished ones, and the solver's options.
-->
<script lang="ts">
  import { GraduationCap } from '@lucide/svelte';
  import { optionsFor } from '../../../main/tools/segment/api.ts';
  import { GUESS_FORMS, type GuessForm } from '../../../native-worker/tools/segment/api/refine.ts';
  import { count, fixed } from '../../state/format.ts';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import Plot from '../../ui/Plot.svelte';
  import Section from '../../ui/Section.svelte';
  import type { Editor } from './editor.svelte.ts';
  import ImportAnnotations from './ImportAnnotations.svelte';

  const { editor }: { editor: Editor } = $props();

  const FORMS: Record<GuessForm, { title: string; help: string }> = {
    mask: { title: 'Mask', help: 'White on black, the size of the photograph.' },
    labels: { title: 'Label image', help: 'A grey or indexed PNG whose values are labels; 255 is unlabelled.' },
    probabilities: {
      title: 'Probabilities',
      help: 'A .npy array with a plane for each class, the first being the background.',
    },
  };
  const SOURCES = { drawn: 'drawn masks', labels: 'imported masks', probabilities: 'imported probabilities' };
  const FIRST = ['solver', 'iterations'];
  const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });

  const form = $derived(editor.workspace.remembered<GuessForm>('segment/import', 'mask'));
  const { options = {}, learned } = $derived(editor.overview?.settings ?? { options: undefined, learned: undefined });
  const finished = $derived(editor.overview?.finishedCount ?? 0);
  const schema = $derived(optionsFor(editor.source));
  const summary = $derived(editor.labelling?.summary);
  const changed = $derived(Object.keys(options).length);
</script>

<Section title="Import and refine" open={false}>
  <label class="field">
    <span>Start from</span>
    <select bind:value={form.value}>
      {#each GUESS_FORMS as value (value)}<option {value}>{FORMS[value].title}</option>{/each}
    </select>
  </label>
  <p class="hint">{FORMS[form.value].help} For the set, choose a folder of files named after the photographs.</p>
  <div class="row">
    <button class="grow" onclick={() => editor.importOne(form.value)}>This photograph…</button>
    <button class="grow" onclick={() => editor.importSet(form.value)}>Whole set…</button>
  </div>
  {#if editor.draft?.guess}<p class="hint truncate">
      {editor.draft.guess.exact ? 'Imported' : 'Refined'} from {editor.draft.guess.name}
    </p>{/if}
</Section>

<ImportAnnotations {editor} />

<Section title={learned ? 'Learn · in use' : 'Learn'} open={false}>
  {#if learned}
    <p>
      Overlap on photographs left out:
      <span class="number">{fixed(100 * learned.heldOut.before.iou, 1)}%</span> →
      <span class="number good">{fixed(100 * learned.heldOut.after.iou, 1)}%</span>
    </p>
    <p class="row hint">
      <span class="grow">Learned from {count(learned.images, 'photograph')}.</span>
      <button class="quiet" onclick={editor.forget}>Forget</button>
    </p>
  {/if}
  <button disabled={finished < 2 || editor.learning} onclick={() => editor.learn()}>
    <GraduationCap />Learn from my masks
  </button>
  <p class="hint">
    Fits the settings for {SOURCES[editor.source]} to the finished photographs, and uses them for the rest.
    {finished < 2 ? `It needs two; ${finished === 1 ? 'one is' : 'none is'} finished.` : `${finished} are finished.`}
  </p>
</Section>

<Section title={changed > 0 ? `Advanced · ${changed} changed` : 'Advanced'} open={false}>
  <p class="hint">For all of the project’s {SOURCES[editor.source]} that are not finished.</p>
  <OptionsForm {schema} only={FIRST} bind:values={() => options, (values) => editor.saveOptions(values)} />
  {#if summary}
    <Plot
      title="Energy by iteration"
      series={[{ label: 'Energy', values: summary.energies }]}
      format={compact.format}
    />
    <p class="hint">
      The labels’ energy is <span class="number">{fixed(summary.energy, 0)}</span>, at {summary.workingSize.width} ×
      {summary.workingSize.height} px{summary.rounds > 0 ? `, after ${count(summary.rounds, 'round')} of cuts` : ''}.
    </p>
  {/if}
  <OptionsForm {schema} except={FIRST} bind:values={() => options, (values) => editor.saveOptions(values)} />
  <button disabled={changed === 0} onclick={() => editor.saveOptions({})}>Reset to defaults</button>
</Section>
