<script lang="ts">
  import { Eraser, MapPin, Move, Undo2 } from '@lucide/svelte';
  import { COMMANDS } from '../../../main/api/commands.ts';
  import { isInputError } from '../../../native-worker/api/errors.ts';
  import { useCommands } from '../../state/commands.svelte.ts';
  import { count } from '../../state/format.ts';
  import { withKey } from '../../state/keys.ts';
  import Section from '../../ui/Section.svelte';
  import Segmented, { type Segment } from '../../ui/Segmented.svelte';
  import type { AlignState } from './align-state.svelte.ts';
  import type { Rescue } from './rescue.svelte.ts';

  const { align, rescue }: { align: AlignState; rescue: Rescue } = $props();

  const METHODS: Segment<Rescue['method']>[] = [
    { value: 'drag', label: 'Drag', icon: Move },
    { value: 'points', label: 'Point pairs', icon: MapPin },
  ];

  let failure = $state<string>();

  const canRefine = $derived(rescue.hint !== undefined && !align.running);
  const leave = (): void => (align.rescue = undefined);

  function refine(): void {
    failure = undefined;
    align.refine(rescue).catch((error: unknown) => {
      if (!isInputError(error)) throw error;
      failure = error.message;
    });
  }

  useCommands('Place by hand', [
    { title: 'Refine', keys: ['Enter'], run: refine, enabled: () => canRefine },
    { title: 'Cancel', keys: ['Esc'], run: leave },
    { ...COMMANDS.undo, run: () => rescue.steps.undo() },
    { ...COMMANDS.redo, run: () => rescue.steps.redo() },
  ]);
</script>

<Section title="Place by hand">
  <p class="truncate">{rescue.image.name}</p>
  <Segmented label="Method" segments={METHODS} bind:value={rescue.method} />
  {#if rescue.method === 'drag'}
    <p class="muted">Drag to move the frame. Drag a corner, or hold Shift, to turn and scale it. Roughly is enough.</p>
    <label class="field">
      <span>Opacity</span>
      <input type="range" min="0.05" max="1" step="0.05" bind:value={rescue.opacity} />
    </label>
  {:else}
    <p class="muted">
      Click a detail in one picture, then the same detail in the other. One pair gives a shift, two add rotation and
      scale, and four give perspective. Spread them out.
    </p>
    <p class="number">{count(rescue.pairs.length, 'pair')}</p>
  {/if}
  <div class="row">
    <button class="grow" disabled={!rescue.steps.canUndo} onclick={rescue.steps.undo}><Undo2 />Undo</button>
    <button class="grow" onclick={() => rescue.reset()}><Eraser />Start over</button>
  </div>
</Section>

<div class="actions">
  {#if failure}<p class="bad" role="alert">{failure}</p>{/if}
  <button
    class="primary large"
    title={withKey('Let the solver finish from here', 'Enter')}
    disabled={!canRefine}
    onclick={refine}
  >
    {align.running ? 'Refining…' : 'Refine'}
  </button>
  <div class="row">
    {#if rescue.method === 'drag'}
      <button
        class="grow"
        title="Use it exactly where you put it"
        disabled={align.running}
        onclick={() => align.place(rescue)}
      >
        Keep as placed
      </button>
    {/if}
    <button class="grow" title={withKey('Leave the frame as it was', 'Esc')} onclick={leave}>Cancel</button>
  </div>
</div>

<style>
  .actions {
    display: grid;
    gap: 8px;
    padding: 14px;
  }
</style>
