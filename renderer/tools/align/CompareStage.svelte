<script lang="ts">
  import type { ImageInfo } from '../../../main/projects/overview.ts';
  import Compare from '../../viewer/Compare.svelte';
  import { type Layer, photoOf } from '../../viewer/layer.ts';
  import Region from '../../viewer/Region.svelte';
  import type { AlignState } from './align-state.svelte.ts';
  import HeatMap from './HeatMap.svelte';

  const { align }: { align: AlignState } = $props();

  const { mode, gain, asShot, matchTones, heatMap } = $derived(align.view);
  const { workspace, image, shownReference, setup } = $derived(align);
  const layerOf = (photo: ImageInfo): Layer => (asShot ? { picture: photoOf(photo) } : align.layerOf(photo));
  const other = $derived(layerOf(image));
  const size = $derived(mode === 'single' && !other.transform ? image : (align.result?.outcome.size ?? shownReference));
  const upcoming = $derived([workspace.neighbour(1) ?? []].flat().filter(({ missing }) => !missing));
  const residuals = $derived(heatMap && !asShot ? align.frameOf(image)?.evidence?.residualMap : undefined);

  const suffix = $derived.by(() => {
    if (image.id === shownReference.id) return ' (reference)';
    if (other.transform || !align.result) return '';
    return asShot ? ' (before)' : ' (not aligned)';
  });
</script>

<Compare
  viewport={workspace.viewport}
  {size}
  {mode}
  {gain}
  matchTones={matchTones && image.id !== shownReference.id}
  reference={layerOf(shownReference)}
  {other}
  names={[`${shownReference.name} (reference)`, image.name + suffix]}
  upcoming={upcoming.map(layerOf)}
>
  {#if residuals}<HeatMap viewport={workspace.viewport} map={residuals} />{/if}
  {#if setup.area === 'region' && setup.region && shownReference.id === align.reference.id}
    <Region viewport={workspace.viewport} box={setup.region} />
  {/if}
</Compare>
