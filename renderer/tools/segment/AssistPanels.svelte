<!--
  @component
  What helps with the drawing: importing a rough mask, learning from finished ones, and the solver's options.
-->
<script lang="ts">
  import { GraduationCap } from '@lucide/svelte';
  import type { OptionValues } from '../../../main/api/options.ts';
  import { optionsFor } from '../../../main/tools/segment/api.ts';
  import { GUESS_FORMS, type GuessForm } from '../../../native-worker/tools/segment/api/refine.ts';
  import { count, fixed } from '../../state/format.ts';
  import Advanced from '../../ui/Advanced.svelte';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import Plot from '../../ui/Plot.svelte';
  import Section from '../../ui/Section.svelte';
  import type { Editor } from './editor.svelte.ts';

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
  const setOptions = (values: OptionValues) => editor.saveOptions(values);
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

<Section title="Import annotations" open={false}>
  <p class="hint">
    COCO, labelme, Pascal VOC or label PNGs for this set, taken as they are. Labels are matched by name.
  </p>
  <div class="row">
    <button class="grow" onclick={() => editor.importAnnotations('file')}>From a file…</button>
    <button class="grow" onclick={() => editor.importAnnotations('folder')}>From a folder…</button>
  </div>
</Section>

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

<Advanced {schema} except={FIRST} changed={Object.keys(options).length} bind:values={() => options, setOptions}>
  <p class="hint">For all of the project’s {SOURCES[editor.source]} that are not finished.</p>
  <OptionsForm {schema} only={FIRST} bind:values={() => options, setOptions} />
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
</Advanced>
