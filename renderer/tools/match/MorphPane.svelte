<!--
  @component
  The chosen photograph's subject, part of the way to its partner's shape and colours.
-->
<script lang="ts">
  import { invert, type Matrix3 } from '../../../native-worker/api/geometry.ts';
  import { percent } from '../../state/format.ts';
  import { photoOf } from '../../viewer/layer.ts';
  import Overlay from '../../viewer/Overlay.svelte';
  import Prompt from '../../viewer/Prompt.svelte';
  import Viewer from '../../viewer/Viewer.svelte';
  import type { Viewport } from '../../viewer/viewport.svelte.ts';
  import { Morph } from './correspondence.ts';
  import type { PairSide } from './pairing.svelte.ts';
  import { drawOver, pixelsOf } from './pictures.ts';

  /** `matrix` takes the result's first subject to its second. */
  const { sides, matrix, share, viewport }: { sides: PairSide[]; matrix: Matrix3; share: number; viewport: Viewport } =
    $props();

  let morph = $state.raw<Morph>();

  const { image, sketch, place } = $derived(sides[0]);
  const partner = $derived(sides[1].image);

  $effect(() => {
    const [from, back] = [sketch && { ...image, sketch }, place === 0 ? invert(matrix) : matrix];
    let isWanted = true;
    morph = undefined;
    void Promise.all([image, partner].map(pixelsOf)).then((pixels) => {
      if (isWanted && from) morph = new Morph(from, pixels, back);
    });
    return () => (isWanted = false);
  });

  function paint(context: CanvasRenderingContext2D): void {
    if (morph && sketch) drawOver(context, morph.at(share), sketch, image);
  }
</script>

<Viewer {viewport} size={image} layers={[{ picture: photoOf(image), opacity: 0.12 }]}>
  <div aria-busy={!morph}><Overlay {viewport} {paint} /></div>
  <Prompt text="{percent(share)} of the way from {image.name} to {partner.name}" />
</Viewer>
