<!--
  @component
  What the colours mean, and the value under the pointer. It goes inside a `Viewer`.
-->
<script lang="ts">
  import { flowColour } from '../../../native-worker/api/flow.ts';
  import { type DepthMap, magnitudeAt } from '../../../native-worker/tools/depth/api/depth.ts';
  import { fixed } from '../../state/format.ts';
  import type { Look } from './looks.ts';
  import { normalAt, OCCLUSION_COLOUR, RAMP_CSS, type Span } from './paint.ts';

  const { map, look, span, pixel }: { map: DepthMap; look: Look; span: Span; pixel?: number } = $props();

  const HUES = Array.from({ length: 25 }, (_, step) => (step * Math.PI) / 12).map(
    (angle) => `rgb(${flowColour(0.999 * Math.cos(angle), 0.999 * Math.sin(angle)).join()})`,
  );
  const WHEEL = `radial-gradient(closest-side, #fff, #fff0), conic-gradient(from 90deg, ${HUES.join()})`;
  const FACINGS = { Right: 'rgb(255,128,128)', Up: 'rgb(128,255,128)', 'The camera': 'rgb(128,128,255)' };

  const isMotion = $derived(map.summary.kind === 'motion');
  const place = $derived(
    pixel === undefined ? undefined : (magnitudeAt(map.channels, pixel) - span[0]) / (span[1] - span[0]),
  );

  function readingAt(at: number): string {
    const [first, second] = map.channels.map((channel) => fixed(channel[at], 2));
    const parts = [isMotion ? `${first} px across, ${second} px down` : `Disparity ${first} px`];
    if (look === 'normals') parts.push(`tilted ${fixed((Math.acos(normalAt(map, at)[2]) * 180) / Math.PI, 0)}°`);
    if (map.occluded[at]) parts.push(map.occluded[at] === 255 ? 'occluded' : 'occluded in some views');
    return parts.join(', ');
  }
</script>

<figure class="chip" aria-label="Legend">
  {#if look === 'normals'}
    <div class="row">
      Facing
      {#each Object.entries(FACINGS) as [name, colour] (name)}<i class="swatch" style:background={colour}
        ></i>{name}{/each}
    </div>
  {:else if look === 'occlusions'}
    <div class="row">
      <i class="swatch" style:background="rgb({OCCLUSION_COLOUR.join()})"></i>Not seen in the other view
    </div>
  {:else if isMotion}
    <div class="row number"><b class="wheel" style:background={WHEEL}></b>{fixed(span[1], 1)} px at the rim</div>
  {:else}
    <div class="ramp" style:background={RAMP_CSS}>
      {#if place !== undefined}<b style:left="{100 * Math.min(Math.max(place, 0), 1)}%"></b>{/if}
    </div>
    <div class="row ends number"><span>Far, {fixed(span[0], 1)} px</span><span>Near, {fixed(span[1], 1)} px</span></div>
  {/if}
  <output class="number" aria-label="Value under the pointer" aria-live="off">
    {pixel === undefined ? 'Point at the picture to read it' : readingAt(pixel)}
  </output>
</figure>

<style>
  figure {
    bottom: 12px;
    left: 12px;
    display: grid;
    gap: 4px;
    min-width: 240px;
    padding: 8px 10px;
  }

  .ramp {
    position: relative;
    height: 10px;
    border-radius: 2px;
  }

  .ramp b {
    position: absolute;
    top: -3px;
    width: 2px;
    height: 16px;
    background: #fff;
    box-shadow: 0 0 0 1px #000;
    translate: -50%;
  }

  .ends {
    justify-content: space-between;
    color: #bbb;
  }

  .wheel {
    width: 52px;
    height: 52px;
    border-radius: 50%;
  }
</style>
