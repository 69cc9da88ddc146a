<script lang="ts">
  import { CircleQuestionMark, Signature } from '@lucide/svelte';
  import Segmented from '../../ui/Segmented.svelte';
  import Toggle from '../../ui/Toggle.svelte';
  import { STYLES, type ViewOptions } from './choices.ts';

  const { view }: { view: ViewOptions } = $props();
</script>

<Segmented label="View" segments={STYLES} bind:value={view.style} />
<Toggle
  label="Uncertainty"
  icon={CircleQuestionMark}
  key="U"
  help="Light up where the solver is unsure"
  bind:on={view.doubt}
/>
<Toggle label="Marks" icon={Signature} key="T" help="Show boxes and strokes" bind:on={view.marks} />
{#if view.style === 'fill'}
  <input
    type="range"
    aria-label="Opacity"
    title="Opacity of the fill"
    min="0.05"
    max="1"
    step="0.05"
    bind:value={view.opacity}
  />
{/if}

<style>
  input {
    width: 80px;
  }

  @container (width < 600px) {
    input {
      display: none;
    }
  }
</style>
