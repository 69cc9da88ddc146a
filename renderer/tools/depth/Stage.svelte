<script lang="ts">
  import type { Point } from '../../../native-worker/api/geometry.ts';
  import { type DepthMap, magnitudeAt } from '../../../native-worker/tools/depth/api/depth.ts';
  import { type Drag, photoOf, type Pointer } from '../../viewer/layer.ts';
  import Prompt from '../../viewer/Prompt.svelte';
  import Raster from '../../viewer/Raster.svelte';
  import Viewer from '../../viewer/Viewer.svelte';
  import CloudView from './CloudView.svelte';
  import type { DepthState } from './depth-state.svelte.ts';
  import Legend from './Legend.svelte';
  import { paintNormals, paintOcclusions, paintSelection, paintValues, pixelAt } from './paint.ts';

  const { depth }: { depth: DepthState } = $props();

  /** A click selects this share of the span on either side of what it hit. */
  const CLICK_REACH = 0.06;

  let hover = $state.raw<Point>();

  const { image, map, look, span } = $derived(depth);
  const { viewport } = $derived(depth.workspace);

  function pixelsOf(shown: DepthMap): Uint8ClampedArray<ArrayBuffer> {
    if (look === 'normals') return paintNormals(shown);
    if (look === 'occlusions') return paintOcclusions(shown);
    return look === 'selection' ? paintSelection(shown, depth.openSelection) : paintValues(shown, span);
  }

  /** Selects the depths that the pointer passes over. With Shift they are added to the selection. */
  function gesture(start: Pointer): Drag {
    let [from, to] = start.event.shiftKey ? depth.selection : [Infinity, -Infinity];
    const move = ({ point }: Pointer): void => {
      const pixel = map && pixelAt(map, point);
      if (!map || pixel === undefined) return;
      const [value, reach] = [magnitudeAt(map.channels, pixel), CLICK_REACH * (span[1] - span[0])];
      [from, to] = [Math.min(from, value - reach, span[1]), Math.max(to, value + reach, span[0])];
      depth.select(from, to);
    };
    move(start);
    return { move };
  }
</script>

{#if map && look === 'cloud'}
  <CloudView {map} />
{:else}
  <Viewer
    {viewport}
    size={image}
    layers={[{ picture: photoOf(image) }]}
    gesture={look === 'selection' ? gesture : undefined}
    onhover={(pointer) => (hover = pointer?.point)}
  >
    {#if map && look !== 'photo'}
      <Raster {viewport} label="Depth map" pixels={new ImageData(pixelsOf(map), map.width)} crisp />
    {/if}
    {#if map}<Legend {map} {look} {span} pixel={hover && pixelAt(map, hover)} />{/if}
    {#if depth.best}
      <Prompt text="Preview: it sharpens as the solver works" />
    {:else if look === 'selection'}
      <Prompt text="Click or drag over what to keep; hold Shift to add" />
    {/if}
  </Viewer>
{/if}
