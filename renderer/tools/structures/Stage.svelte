<script lang="ts">
  import { frameOf } from '../../../native-worker/tools/structures/api/fit-drawing.ts';
  import Compare from '../../viewer/Compare.svelte';
  import { type Layer, photoOf } from '../../viewer/layer.ts';
  import Viewer from '../../viewer/Viewer.svelte';
  import FitOverlay from './FitOverlay.svelte';
  import type { StructuresState } from './structures-state.svelte.ts';
  import { pictureOf, productOf, type StructuresView } from './views.ts';

  const { structures, view }: { structures: StructuresState; view: StructuresView } = $props();

  const REGION_OPACITY = 0.42;

  const { image, result, side, highlighted, workspace } = $derived(structures);
  const { viewport } = $derived(workspace);
  const fit = $derived(result?.outcome.fit);
  const first = $derived(structures.imageWith(result?.recipe.images[0]?.id) ?? image);
  const productName = $derived(result && productOf(result));
  const product = $derived(
    result && productName && pictureOf(result, result.outcome.regions?.coding ? 'reconstruction' : 'aligned'),
  );
  const layers = $derived.by((): Layer[] => {
    const regions = result && side === 0 && view === 'overlay' && pictureOf(result, 'labels');
    return [{ picture: photoOf(image) }, ...(regions ? [{ picture: regions, opacity: REGION_OPACITY }] : [])];
  });
</script>

{#if fit && !fit.size}
  {@const { x, y, width, height } = frameOf(fit)}
  <svg class="plot" role="img" aria-label="Points" viewBox="{x} {y} {width} {height}">
    <FitOverlay {fit} {highlighted} />
  </svg>
{:else if product && productName && view !== 'overlay'}
  <Compare
    {viewport}
    size={product}
    mode={view}
    gain={2}
    reference={{ picture: photoOf(first) }}
    other={{ picture: product }}
    names={[first.name, productName]}
  />
{:else}
  <Viewer {viewport} size={image} {layers}>
    {#if fit && view === 'overlay'}
      <svg aria-hidden="true">
        <g transform="{viewport.cssMatrix} translate(0.5 0.5)">
          <FitOverlay {fit} side={side === 1 ? 1 : 0} {highlighted} />
        </g>
      </svg>
    {/if}
  </Viewer>
{/if}

<style>
  .plot {
    flex: 1;
    width: 100%;
    min-height: 0;
    background: var(--stage);
  }
</style>
