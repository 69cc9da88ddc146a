<!--
  @component
  A viewer that sets one layer against a reference, in the reference's coordinates.
-->
<script lang="ts">
  import type { ComponentProps } from 'svelte';
  import type { Comparison } from './comparisons.ts';
  import type { Layer } from './layer.ts';
  import SwipeHandle from './SwipeHandle.svelte';
  import { tonesToMatch } from './tones.ts';
  import Viewer from './Viewer.svelte';

  interface Props extends Omit<ComponentProps<typeof Viewer>, 'layers'> {
    mode: Comparison;
    reference: Layer;
    other: Layer;
    names: [reference: string, other: string];
    /** How many times brighter a difference is shown. */
    gain?: number;
    /** Show the other layer in the reference's exposure and colour balance. */
    matchTones?: boolean;
    /** What will probably be compared next. */
    upcoming?: Layer[];
  }

  const {
    mode,
    reference,
    other: plain,
    names,
    gain = 1,
    matchTones,
    upcoming = [],
    children,
    ...viewer
  }: Props = $props();

  const BLINK_MS = 450;
  /** Decoding anything larger ahead of time would hold up, or push out, what is in view. */
  const MOST_UPCOMING_PIXELS = 32e6;

  let split = $state(0.5);
  let onReference = $state(false);

  $effect(() => {
    if (mode !== 'blink') return;
    const timer = setInterval(() => (onReference = !onReference), BLINK_MS);
    return () => clearInterval(timer);
  });

  let matched = $state.raw<Layer>();
  const other = $derived(matchTones && matched?.picture === plain.picture ? matched : plain);

  $effect(() => {
    if (!matchTones) return;
    const layer = plain;
    // A picture that can't be read is reported by the viewer.
    tonesToMatch(layer, reference, viewer.size).then(
      (tones) => layer === plain && (matched = { ...layer, tones }),
      () => (matched = undefined),
    );
  });

  const hidden = (layer: Layer): Layer => ({ ...layer, opacity: 0 });

  const preloaded = $derived(
    upcoming.filter(({ picture }) => picture.width * picture.height <= MOST_UPCOMING_PIXELS).map(hidden),
  );

  const layers = $derived.by(() => {
    if (mode === 'blink') return onReference ? [reference, hidden(other)] : [other, hidden(reference)];
    if (mode === 'swipe') return [reference, { ...other, from: split }];
    if (mode === 'difference') return [reference, { ...other, difference: gain }];
    return [other];
  });
</script>

<div class="panes">
  {#if mode === 'side-by-side'}
    <Viewer {...viewer} label="Reference" layers={[reference]}>
      <span class="chip name">{names[0]}</span>
    </Viewer>
  {/if}
  <Viewer {...viewer} layers={[...layers, ...preloaded]}>
    {@render children?.()}
    {#if mode === 'swipe'}
      <SwipeHandle bind:split />
      <span class="chip name">{names[0]}</span>
      <span class="chip name" style:inset="10px 10px auto auto">{names[1]}</span>
    {:else if mode === 'difference'}
      <span class="chip name">{names[1]} − {names[0]}</span>
    {:else}
      <span class="chip name">{names[mode === 'blink' && onReference ? 0 : 1]}</span>
    {/if}
  </Viewer>
</div>
