<script lang="ts">
  import { count } from '../../state/format.ts';
  import History from '../../ui/History.svelte';
  import Section from '../../ui/Section.svelte';
  import type { LandmarksState } from './landmarks-state.svelte.ts';
  import Modes from './Modes.svelte';

  const { landmarks }: { landmarks: LandmarksState } = $props();

  const { preview, shownId, targetCount } = $derived(landmarks);
</script>

{#if shownId !== undefined}
  <Section title="Model">
    {#if preview}
      {@const { exampleCount, shapeModes, appearanceModes } = preview.summary}
      {#key preview}<Modes {preview} />{/key}
      <p class="hint">
        {shapeModes} shape and {count(appearanceModes, 'appearance mode')}, from {exampleCount} examples.
      </p>
    {/if}
    <button
      disabled={!landmarks.canFit || targetCount === 0}
      title="Without training again"
      onclick={() => landmarks.fit()}
    >
      Fit with this model
    </button>
  </Section>
  <History tool={landmarks} open={false} />
{/if}
