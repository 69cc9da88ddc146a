<script lang="ts">
  import { Images } from '@lucide/svelte';
  import { untrack } from 'svelte';
  import { centreOf, type Point } from '../../../native-worker/api/geometry.ts';
  import Empty from '../../ui/Empty.svelte';
  import { Viewport } from '../../viewer/viewport.svelte.ts';
  import { partnerOf } from './correspondence.ts';
  import type { MatchState } from './match-state.svelte.ts';
  import MorphPane from './MorphPane.svelte';
  import type { Pairing } from './pairing.svelte.ts';
  import PairPane from './PairPane.svelte';

  const { match, pairing }: { match: MatchState; pairing: Pairing } = $props();

  const second = new Viewport();
  let hover = $state.raw<{ side: number; point: Point }>();

  const { sides, result } = $derived(pairing);
  const first = $derived(match.workspace.viewport);

  function follow(side: number, point: Point): ReturnType<typeof partnerOf> {
    const { image, sketch } = sides[side];
    return sketch && partnerOf({ ...image, sketch }, point);
  }

  const partner = $derived(hover && follow(hover.side, hover.point));
  const cursorIn = (side: number) => (partner && hover?.side === side ? { ...partner, point: hover.point } : partner);

  // Zooming in on a part of the first subject shows the same part of the second.
  $effect(() => {
    const { camera } = first;
    untrack(() => {
      if (!camera || sides.length < 2) return second.fit();
      const [a, b, , c, d] = result?.outcome.matrix ?? [1, 0, 0, 0, 1];
      const growth = Math.sqrt(Math.abs(a * d - b * c)) ** (sides[0].place === 0 ? 1 : -1);
      const centre = follow(0, camera.centre)?.point ?? centreOf(sides[1].image);
      second.camera = { centre, scale: camera.scale / growth };
    });
  });
</script>

{#if sides.length < 2}
  <Empty icon={Images} title="A pair needs two photographs" text="Add another of the same subject to this set." />
{:else if pairing.view === 'morph' && result && !pairing.isLive}
  <MorphPane {sides} matrix={result.outcome.matrix} share={pairing.blend} viewport={first} />
{:else}
  <div class="panes">
    {#each sides as side, index (index)}
      <PairPane
        {match}
        {pairing}
        {side}
        viewport={index === 0 ? first : second}
        label={index === 0 ? 'Photograph' : 'Partner'}
        cursor={cursorIn(index)}
        onhover={(point) => (hover = point && { side: index, point })}
      />
    {/each}
  </div>
{/if}
