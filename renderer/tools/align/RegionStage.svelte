<script lang="ts">
  import type { Box } from '../../../native-worker/api/geometry.ts';
  import { useCommands } from '../../state/commands.svelte.ts';
  import { boxBetween } from '../../viewer/boxes.ts';
  import { type Drag, photoOf, type Pointer } from '../../viewer/layer.ts';
  import Prompt from '../../viewer/Prompt.svelte';
  import Viewer from '../../viewer/Viewer.svelte';
  import type { AlignState } from './align-state.svelte.ts';
  import Region from '../../viewer/Region.svelte';

  const { align }: { align: AlignState } = $props();

  /** In image pixels. Anything smaller was a slip, and holds too little to align on. */
  const LEAST_SIDE = 24;

  const { reference, workspace } = $derived(align);
  let drawn = $state.raw<Box>();
  const box = $derived(drawn ?? align.setup.region);

  useCommands('Align', [{ title: 'Stop Drawing', keys: ['Esc'], run: () => (align.drawingRegion = false) }]);

  const gesture = (start: Pointer): Drag => ({
    move: ({ point }) => (drawn = boxBetween(start.point, point, reference)),
    end({ point }) {
      const region = boxBetween(start.point, point, reference);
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
