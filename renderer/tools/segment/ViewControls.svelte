<script lang="ts">
  import { CircleQuestionMark, Signature } from '@lucide/svelte';
  import { withKey } from '../../state/keys.ts';
  import Segmented from '../../ui/Segmented.svelte';
  import { STYLES, type ViewOptions } from './choices.ts';

  const { view, change }: { view: ViewOptions; change: (changes: Partial<ViewOptions>) => void } = $props();
</script>

<Segmented label="View" segments={STYLES} bind:value={() => view.style, (style) => change({ style })} />
<button
  class="quiet"
  aria-label="Uncertainty"
  aria-pressed={view.doubt}
  title={withKey('Light up where the solver is unsure', 'U')}
  onclick={() => change({ doubt: !view.doubt })}
>
  <CircleQuestionMark /><span>Uncertainty</span>
</button>
<button
  class="quiet"
  aria-label="Marks"
  aria-pressed={view.marks}
  title={withKey('Show boxes and strokes', 'T')}
  onclick={() => change({ marks: !view.marks })}
>
  <Signature /><span>Marks</span>
</button>
{#if view.style === 'fill'}
  <input
    type="range"
    aria-label="Opacity"
    title="Opacity of the fill"
    min="0.05"
    max="1"
    step="0.05"
    bind:value={() => view.opacity, (opacity) => change({ opacity })}
  />
{/if}

<style>
  input {
    width: 80px;
  }

  @container (width < 760px) {
    span {
      display: none;
    }
  }

  @container (width < 600px) {
    input {
      display: none;
    }
  }
</style>
