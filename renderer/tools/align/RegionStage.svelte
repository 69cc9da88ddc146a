<script lang="ts">
  import type { Box, Point } from '../../../native-worker/api/geometry.ts';
  import { useCommands } from '../../state/commands.svelte.ts';
  import { type Drag, photoOf, type Pointer } from '../../viewer/layer.ts';
  import Prompt from '../../viewer/Prompt.svelte';
  import Viewer from '../../viewer/Viewer.svelte';
  import type { AlignState } from './align-state.svelte.ts';
  import Region from './Region.svelte';

  const { align }: { align: AlignState } = $props();

  /** In image pixels. Anything smaller was a slip, and holds too little to align on. */
  const LEAST_SIDE = 24;

  const { reference, workspace } = $derived(align);
  let drawn = $state.raw<Box>();
  const box = $derived(drawn ?? align.setup.region);

  useCommands('Align', [{ title: 'Stop Drawing', keys: ['Esc'], run: () => (align.drawingRegion = false) }]);

  function boxBetween(...corners: [Point, Point]): Box {
    const edges = (axis: number, limit: number): number[] =>
      corners.map((corner) => Math.min(Math.max(Math.round(corner[axis] + 0.5), 0), limit)).sort((a, b) => a - b);
    const [[x, right], [y, bottom]] = [edges(0, reference.width), edges(1, reference.height)];
    return { x, y, width: right - x, height: bottom - y };
  }

  const gesture = (start: Pointer): Drag => ({
    move: ({ point }) => (drawn = boxBetween(start.point, point)),
    end({ point }) {
      const region = boxBetween(start.point, point);
      drawn = undefined;
      if (Math.min(region.width, region.height) < LEAST_SIDE) return;
      align.change({ area: 'region', region });
      align.drawingRegion = false;
    },
  });
</script>

<Viewer viewport={workspace.viewport} size={reference} layers={[{ picture: photoOf(reference) }]} {gesture}>
  {#if box}<Region viewport={workspace.viewport} {box} dimsOutside />{/if}
  <Prompt text="Drag a box round the part of the reference that must line up" />
</Viewer>
