<!--
  @component
  One photograph of a pair, in the chosen view, with a cross-hair where the pointer or its partner is.
-->
<script lang="ts">
  import { paintFlow } from '../../../native-worker/api/flow.ts';
  import type { Point } from '../../../native-worker/api/geometry.ts';
  import { pairFiles } from '../../../native-worker/tools/match/api/pair.ts';
  import { type CanvasPlacement, type Layer, photoOf } from '../../viewer/layer.ts';
  import Overlay from '../../viewer/Overlay.svelte';
  import Viewer from '../../viewer/Viewer.svelte';
  import type { Viewport } from '../../viewer/viewport.svelte.ts';
  import FlowWheel from './FlowWheel.svelte';
  import type { MatchState } from './match-state.svelte.ts';
  import { paintMask } from './paint-mask.ts';
  import type { Pairing, PairSide } from './pairing.svelte.ts';
  import { drawOver, resultLayer } from './pictures.ts';

  interface Props {
    match: MatchState;
    pairing: Pairing;
    side: PairSide;
    viewport: Viewport;
    label: string;
    cursor?: { point: Point; onSubject: boolean };
    onhover: (point: Point | undefined) => void;
  }

  const { match, pairing, side, viewport, label, cursor, onhover }: Props = $props();

  /** The opacity of a photograph that only gives bearings. */
  const DIMMED = 0.3;

  const { image, place, sketch, mask } = $derived(side);
  const result = $derived(pairing.isLive ? undefined : pairing.result);
  const found = $derived(result?.outcome.views[place]);
  /** While it runs there are only masks and flow to show. */
  const view = $derived(found || (sketch && pairing.view === 'flow') ? pairing.view : 'masks');
  const tier = $derived(found?.layers.at(Math.min(pairing.layer, found.layers.length - 1)));

  const layers = $derived.by((): Layer[] => {
    const photo = { picture: photoOf(image), opacity: view === 'flow' ? DIMMED : 1 };
    if (!result || !found) return [photo];
    const { warped, wheel } = pairFiles(place + 1);
    if (view === 'warp') return [photo, { ...resultLayer(result, warped, found.size, image), opacity: pairing.blend }];
    if (view === 'flow') return [photo, resultLayer(result, wheel, found.size, image)];
    return view === 'layers' && tier?.file
      ? [photo, resultLayer(result, tier.file, found.workingSize, image)]
      : [photo];
  });

  function paint(context: CanvasRenderingContext2D, placement: CanvasPlacement): void {
    if (view === 'masks' && mask) paintMask(context, placement, image, mask, match.labels, match.view);
    if (view === 'flow' && sketch && !found) drawOver(context, paintFlow(sketch, { mask: sketch.mask }), sketch, image);
  }
</script>

<Viewer {viewport} size={image} {layers} {label} onhover={(pointer) => onhover(pointer?.point)}>
  <Overlay {viewport} {paint} />
  <span class="chip name truncate">
    {image.name}{view === 'layers' && tier ? ` · ${tier.regions} regions, ${tier.subjectRegions} on the subject` : ''}
  </span>
  {#if view === 'flow' && found}<FlowWheel radius={found.wheelRadius} />{/if}
  {#if cursor}
    {@const [x, y] = viewport.toScreen(cursor.point)}
    <span
      class="cursor"
      class:off={!cursor.onSubject}
      role="img"
      aria-label="Matching point"
      style:translate="{x}px {y}px"
    ></span>
  {/if}
</Viewer>

<style>
  .cursor {
    position: absolute;
    width: 22px;
    height: 22px;
    margin: -11px;
    border: 2px solid #fff;
    border-radius: 50%;
    background: radial-gradient(#fff 1.5px, #000a 2px 2.5px, transparent 3px);
    box-shadow:
      0 0 0 1px #000a,
      inset 0 0 0 1px #000a;
  }

  .off {
    border-style: dotted;
    opacity: 0.45;
  }
</style>
