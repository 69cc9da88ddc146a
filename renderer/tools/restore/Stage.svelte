<script lang="ts">
  import type { RestoreOutcome } from '../../../main/tools/restore/api.ts';
  import type { Point } from '../../../native-worker/api/geometry.ts';
  import type { PaintStroke } from '../../../native-worker/tools/restore/api/restore.ts';
  import Compare from '../../viewer/Compare.svelte';
  import type { Comparison } from '../../viewer/comparisons.ts';
  import { type Drag, type Layer, photoOf, type Pointer } from '../../viewer/layer.ts';
  import Prompt from '../../viewer/Prompt.svelte';
  import Region from '../../viewer/Region.svelte';
  import Viewer from '../../viewer/Viewer.svelte';
  import PaintedArea from './PaintedArea.svelte';
  import type { RestoreState } from './restore-state.svelte.ts';

  const { restore, comparison, brush }: { restore: RestoreState; comparison: Comparison; brush: number } = $props();

  /** What was removed is faint. */
  const DIFFERENCE_GAIN = 6;
  const PROMPTS = {
    brush: 'Paint over what should go, with a little of its surroundings',
    eraser: 'Rub out paint',
    preview: 'Click to preview another place. The preview follows the settings',
  };

  let sketch = $state.raw<PaintStroke>();
  let hover = $state.raw<Point>();

  const { image, mode, result, preview, strokes } = $derived(restore);
  const { viewport } = $derived(restore.workspace);
  const original = $derived<Layer>({ picture: photoOf(image) });
  const isPainting = $derived(mode === 'brush' || mode === 'eraser');
  const radius = $derived(Math.max(brush / 2 / viewport.scale, 0.75));
  const previewed = $derived(
    mode === 'preview' && preview?.outcome ? [layerOf('preview', image.id, preview.outcome)] : [],
  );

  function layerOf(kind: string, id: number, { file, region: { x, y, width, height } }: RestoreOutcome): Layer {
    return {
      picture: { kind, id, version: file, width, height },
      transform: { matrix: [1, 0, -x, 0, 1, -y, 0, 0, 1] },
    };
  }

  function gesture({ point, event }: Pointer): Drag {
    if (!isPainting) return { end: (end) => restore.canRun && restore.previewAt(end.point) };
    const rounded = ([x, y]: Point): Point => [Math.round(10 * x) / 10, Math.round(10 * y) / 10];
    let stroke: PaintStroke = {
      kind: mode === 'eraser' || event.altKey ? 'eraser' : 'brush',
      radius,
      points: [rounded(point)],
    };
    sketch = stroke;
    return {
      move: (at) => (sketch = stroke = { ...stroke, points: [...stroke.points, rounded(at.point)] }),
      end() {
        restore.paint([...strokes, stroke]);
        sketch = undefined;
      },
    };
  }
</script>

{#if mode === 'look' && result}
  <Compare
    {viewport}
    size={image}
    mode={comparison}
    gain={DIFFERENCE_GAIN}
    reference={original}
    other={layerOf('result', result.id, result.outcome)}
    names={['Before', 'After']}
  />
{:else}
  <Viewer
    {viewport}
    size={image}
    layers={[original, ...previewed]}
    gesture={mode === 'look' ? undefined : gesture}
    onhover={(pointer) => (hover = pointer?.point)}
  >
    {#if previewed.length === 0}
      <PaintedArea
        {viewport}
        strokes={sketch ? [...strokes, sketch] : strokes}
        tip={isPainting && hover ? { at: hover, radius } : undefined}
      />
    {/if}
    {#if mode === 'preview' && preview}<Region {viewport} box={preview.crop} />{/if}
    {#if mode !== 'look'}<Prompt text={PROMPTS[mode]} />{/if}
  </Viewer>
{/if}
