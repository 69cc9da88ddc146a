<script lang="ts">
  import { Ellipsis, FileInput, Waypoints } from '@lucide/svelte';
  import type { OptionValues } from '../../../main/api/options.ts';
  import { LEAST_EXAMPLES, placeOptions, trainOptions } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
  import { popUpMenu } from '../../state/bridge.ts';
  import { count } from '../../state/format.ts';
  import IconButton from '../../ui/IconButton.svelte';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import RunButton from '../../ui/RunButton.svelte';
  import Section from '../../ui/Section.svelte';
  import type { LandmarksState } from './landmarks-state.svelte.ts';

  const { landmarks }: { landmarks: LandmarksState } = $props();

  const BASIC = ['start'];

  const { editor, setup, running, activity, targetCount } = $derived(landmarks);
  const runLabel = $derived(targetCount > 0 ? `Train and fit ${count(targetCount, 'photograph')}` : 'Train');

  const setFitting = (fitting: OptionValues): void => landmarks.change({ fitting });

  const offerImports = () =>
    popUpMenu([
      { label: 'Import Points from 1-Based .pts Files…', run: () => landmarks.importPoints(false, true) },
      { label: 'Import the Points Beside the Photographs', run: () => landmarks.importPoints(true, false) },
      { label: 'Import a Model…', run: () => landmarks.importModel() },
    ]);
</script>

<Section title="Landmarks">
  <div class="field">
    <span>Examples</span>
    <div class="row">
      <span class="grow number">{editor.examples.length} of {editor.summaries.length}</span>
      <IconButton icon={FileInput} label="Import points…" onclick={() => landmarks.importPoints(false, false)} />
      <IconButton icon={Ellipsis} label="Other imports" onclick={offerImports} />
    </div>
  </div>
  <OptionsForm schema={placeOptions} only={BASIC} bind:values={() => setup.fitting, setFitting} brief />
  <RunButton tool={landmarks} icon={Waypoints} help="Learn from the examples, and place the points on the rest">
    {running ? `${activity}…` : runLabel}
  </RunButton>
  {#if editor.examples.length < LEAST_EXAMPLES && landmarks.shownId === undefined}
    <p class="hint">Place the same points on at least {LEAST_EXAMPLES} photographs that differ, or import them.</p>
  {/if}
</Section>

<Section title="Advanced" open={false}>
  <h3>Fitting</h3>
  <OptionsForm schema={placeOptions} except={BASIC} bind:values={() => setup.fitting, setFitting} />
  <h3>Training</h3>
  <OptionsForm schema={trainOptions} bind:values={() => setup.training, (training) => landmarks.change({ training })} />
  <button
    disabled={Object.keys({ ...setup.training, ...setup.fitting }).length === 0}
    onclick={() => landmarks.change({ training: {}, fitting: {} })}
  >
    Reset to defaults
  </button>
</Section>
