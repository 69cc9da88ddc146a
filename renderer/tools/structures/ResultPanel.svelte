<script lang="ts">
  import { Layers, Scissors } from '@lucide/svelte';
  import { type Structures, summaryOf } from '../../../main/tools/structures/api.ts';
  import { type FittedModel, MODEL_NOUNS } from '../../../native-worker/tools/structures/api/fit.ts';
  import { labelColour } from '../../../native-worker/tools/structures/api/fit-drawing.ts';
  import { fixed, labelOf, percent } from '../../state/format.ts';
  import IconButton from '../../ui/IconButton.svelte';
  import Plot from '../../ui/Plot.svelte';
  import Section from '../../ui/Section.svelte';
  import type { StructuresState } from './structures-state.svelte.ts';

  interface Props {
    structures: StructuresState;
    result: Structures;
    showProduct: () => void;
  }

  const { structures, result, showProduct }: Props = $props();

  const { fit, regions, warnings } = $derived(result.outcome);
  const hasPlanes = $derived(Boolean(fit && regions));
  const energies = $derived((fit ?? regions)?.energies ?? []);

  function figuresOf(model: FittedModel): string {
    if (model.kind === 'gaussian') return `${model.count} points`;
    const noise = `±${model.noise.toPrecision(2)}${fit?.size ? ' px' : ''}`;
    return `${model.count} ${'matrix' in model ? 'matches' : 'points'} · ${noise}`;
  }

  const rows = $derived(
    fit?.models.map((model) => ({ label: model.label, noun: MODEL_NOUNS[model.kind], figures: figuresOf(model) })) ??
      regions?.models.map(({ label, pixels }) => ({
        label,
        noun: 'region',
        figures: percent(pixels / (regions.size.width * regions.size.height)),
      })) ??
      [],
  );
</script>

<Section title="Found">
  <p role="status">{summaryOf(result)}</p>
  {#if warnings.length > 0 && rows.length === 0}
    <p class="hint warn">Nothing stands out from chance. Move towards More to accept weaker structures.</p>
  {/if}
  {#if regions?.coding}
    {@const { bits, ratio } = regions.coding}
    <p class="hint number">
      {fixed(ratio, 2)} times smaller: {percent(bits.intensities / bits.total)} for pixels,
      {percent(bits.switches / bits.total)} for boundaries, {percent(bits.models / bits.total)} for histograms.
    </p>
  {/if}
  <ol aria-label="Models" onpointerleave={() => (structures.highlighted = undefined)}>
    {#each rows as { label, noun, figures } (label)}
      <li class="row item" onpointerenter={() => (structures.highlighted = label)}>
        <i class="swatch" style:background={labelColour(label)}></i>
        <span class="grow">{labelOf(noun)} {label}</span>
        <span class="hint number">{figures}</span>
        {#if hasPlanes}
          <IconButton icon={Layers} label="Align on plane {label}" onclick={() => structures.alignOn(result, label)} />
        {/if}
      </li>
    {/each}
  </ol>
  {#if hasPlanes}
    <button title="Compare with the second photograph, aligned on each plane separately" onclick={showProduct}>
      <Layers />Align on every plane
    </button>
  {/if}
  {#if regions && !regions.coding}
    <button title="Region 1 becomes label 1, and so on" onclick={() => structures.sendToSegment(result)}>
      <Scissors />Use as labels in Segment
    </button>
  {/if}
</Section>

<Section title="Energy by round" open={false}>
  <Plot title={regions?.coding ? 'Bits' : 'Nats'} series={[{ label: '', values: energies }]} />
</Section>

<style>
  ol {
    max-height: 260px;
    overflow-y: auto;
  }

  li {
    min-height: 26px;
    padding: 0 4px;
  }
</style>
