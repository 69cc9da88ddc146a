<!--
  @component
  A photograph's landmarks, and the mesh between them. Hidden ones are hollow.
-->
<script lang="ts">
  import type { Marking } from '../../../main/tools/landmarks/api.ts';
  import type { Triangle } from '../../../native-worker/tools/landmarks/api/mesh.ts';
  import type { Viewport } from '../../viewer/viewport.svelte.ts';

  interface Props {
    viewport: Viewport;
    marking: Marking;
    triangles: Triangle[];
    selected?: number;
    hovered?: number;
    showsNumbers: boolean;
  }

  const { viewport, marking, triangles, selected, hovered, showsNumbers }: Props = $props();

  const places = $derived(marking.points.map((at) => at && viewport.toScreen(at)));
  const mesh = $derived(
    triangles
      .map((triangle) => triangle.map((vertex) => places[vertex]))
      .flatMap((corners) => (corners.every(Boolean) ? `M${corners.join('L')}Z` : []))
      .join(''),
  );
</script>

<svg role="img" aria-label="Landmarks" class={marking.example ? 'example' : marking.fit?.verdict}>
  {#if mesh}<path class="shadow" d={mesh} /><path aria-label="Mesh" d={mesh} />{/if}
  {#each places as place, index (index)}
    {#if place}
      {@const [x, y] = place}
      {@const isActive = index === selected || index === hovered}
      {#if index === selected}<circle class="ring" cx={x} cy={y} r="8" />{/if}
      <circle class:hidden={marking.hidden.includes(index)} cx={x} cy={y} r={isActive ? 4 : 3} />
      {#if showsNumbers || isActive}<text x={x + 7} y={y - 7}>{index + 1}</text>{/if}
    {/if}
  {/each}
</svg>

<style>
  svg {
    color: #fff;
  }

  .example {
    color: #6ec1ff;
  }

  .fitted {
    color: #62e08e;
  }

  .doubtful {
    color: #ffd25e;
  }

  .failed {
    color: #ff8078;
  }

  path {
    fill: none;
    stroke: currentcolor;
    stroke-linejoin: round;
    stroke-opacity: 0.85;
    stroke-width: 0.75;
  }

  .shadow {
    stroke: #000;
    stroke-opacity: 0.3;
    stroke-width: 2;
  }

  circle {
    fill: currentcolor;
    stroke: #000b;
  }

  .hidden {
    fill: #0008;
    stroke: currentcolor;
    stroke-width: 1.25;
  }

  .ring {
    fill: none;
    stroke: #fff;
    stroke-width: 1.5;
  }

  text {
    fill: #fff;
  }
</style>
