<!--
  @component
  The area to fill, and the outline of the brush. It goes inside a `Viewer`.
-->
<script lang="ts">
  import type { Point } from '../../../native-worker/api/geometry.ts';
  import type { PaintStroke } from '../../../native-worker/tools/restore/api/restore.ts';
  import type { Viewport } from '../../viewer/viewport.svelte.ts';

  interface Props {
    viewport: Viewport;
    strokes: PaintStroke[];
    tip?: { at: Point; radius: number };
  }

  const { viewport, strokes, tip }: Props = $props();

  const id = $props.id();
  const whole = $derived({ x: -0.5, y: -0.5, ...viewport.content });
</script>

<svg aria-hidden="true">
  <g transform="{viewport.cssMatrix} translate(0.5 0.5)" fill="none">
    <mask {id} maskUnits="userSpaceOnUse" {...whole} stroke-linecap="round" stroke-linejoin="round">
      {#each strokes as { kind, radius, points }, index (index)}
        <path d="M{points.join(' ')}h0" stroke={kind === 'brush' ? '#fff' : '#000'} stroke-width={2 * radius} />
      {/each}
    </mask>
    {#if strokes.length > 0}<rect {...whole} fill="#ff2d7a99" mask="url(#{id})" />{/if}
    {#if tip}
      {@const circle = { cx: tip.at[0], cy: tip.at[1], r: tip.radius }}
      <circle {...circle} stroke="#000a" stroke-width="3" vector-effect="non-scaling-stroke" />
      <circle {...circle} stroke="#fff" vector-effect="non-scaling-stroke" />
    {/if}
  </g>
</svg>
