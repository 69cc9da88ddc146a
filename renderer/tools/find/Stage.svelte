<script lang="ts">
  import type { ReviewedMatch } from '../../../main/tools/find/api.ts';
  import { type Box, distance, invert, type Point, project } from '../../../native-worker/api/geometry.ts';
  import { cornersOfMatch, matrixOfMatch, templateSizeOf } from '../../../native-worker/tools/find/api/find.ts';
  import { fixed } from '../../state/format.ts';
  import { boxBetween } from '../../viewer/boxes.ts';
  import { type Drag, photoOf, type Pointer } from '../../viewer/layer.ts';
  import Prompt from '../../viewer/Prompt.svelte';
  import Region from '../../viewer/Region.svelte';
  import Viewer from '../../viewer/Viewer.svelte';
  import type { FindState } from './find-state.svelte.ts';
  import HeatMap from './HeatMap.svelte';

  const { find, showsHeat }: { find: FindState; showsHeat: boolean } = $props();

  /** On the screen, a shorter drag is a click. */
  const LEAST_DRAG = 6;
  const LEAST_SIDE = 3;
  const LEAST_LABELLED_WIDTH = 30;

  const { image } = $derived(find);
  const { viewport } = $derived(find.workspace);
  const { template } = $derived(find.setup);
  let drawn = $state.raw<Box>();
  const box = $derived(drawn ?? (template?.kind === 'box' && template.imageId === image.id ? template.box : undefined));
  const heatMap = $derived(showsHeat && find.searchOf(image)?.heatMap);

  function contains(match: ReviewedMatch, point: Point): boolean {
    const [x, y] = project(invert(matrixOfMatch(match)), point);
    const { width, height } = templateSizeOf(match);
    return x >= -0.5 && y >= -0.5 && x < width - 0.5 && y < height - 0.5;
  }

  const gesture = (start: Pointer): Drag => ({
    move({ point, screen }) {
      if (drawn || distance(start.screen, screen) >= LEAST_DRAG) drawn = boxBetween(start.point, point, image);
    },
    end({ point }) {
      const clicked = !drawn && find.matchesInView.find((match) => contains(match, point));
      if (clicked) find.select(clicked);
      if (drawn && Math.min(drawn.width, drawn.height) >= LEAST_SIDE)
        find.change({ template: { kind: 'box', imageId: image.id, box: drawn } });
      drawn = undefined;
    },
  });
</script>

<Viewer {viewport} size={image} layers={[{ picture: photoOf(image) }]} {gesture}>
  {#if heatMap}<HeatMap {viewport} url={find.urlOf(heatMap)} />{/if}
  <svg role="img" aria-label="Boxes round the matches">
    {#each find.matchesInView as match (match.rank)}
      {@const corners = cornersOfMatch(match).map((corner) => viewport.toScreen(corner))}
      {@const [x, y] = corners[0]}
      <g class={[match.decision, { selected: match === find.selected }]}>
        <polygon class="shadow" points={corners.join(' ')} />
        <polygon points={corners.join(' ')} />
        <circle cx={x} cy={y} r="3" />
        {#if match.width * viewport.scale >= LEAST_LABELLED_WIDTH}
          <text x={(x + corners[2][0]) / 2} y={Math.min(...corners.map((corner) => corner[1])) - 5}>
            {fixed(match.score, 2)}
          </text>
        {/if}
      </g>
    {/each}
  </svg>
  {#if box}<Region {viewport} {box} />{/if}
  {#if find.isLoaded && !template}<Prompt text="Drag a box round the thing to find, or choose a template file" />{/if}
</Viewer>

<style>
  g {
    color: #fff;
  }

  .accepted {
    color: #62e08e;
  }

  .rejected {
    color: #ff8078;
    opacity: 0.6;
    stroke-dasharray: 3 4;
  }

  .selected {
    --weight: 3px;

    opacity: 1;
  }

  .selected:not(.accepted, .rejected) {
    color: #6aa9ff;
  }

  polygon {
    fill: none;
    stroke: currentcolor;
    stroke-width: var(--weight, 1.25px);
  }

  .shadow {
    stroke: #0008;
    stroke-width: calc(var(--weight, 1.25px) + 2px);
  }

  circle,
  text {
    fill: currentcolor;
  }

  text {
    text-anchor: middle;
  }
</style>
