<!--
  @component
  One photograph of the contact sheet, with its mask and its verdict.
-->
<script lang="ts">
  import { thumbnailUrl } from '../../../main/api/urls.ts';
  import type { ImageInfo } from '../../../main/projects/overview.ts';
  import { photoOf } from '../../viewer/layer.ts';
  import type { MatchState } from './match-state.svelte.ts';
  import { paintMask } from './paint-mask.ts';
  import type { SetReview } from './review.svelte.ts';

  const { match, review, image }: { match: MatchState; review: SetReview; image: ImageInfo } = $props();

  /** Of the longer side, in the canvas's pixels. */
  const SIDE = 300 * devicePixelRatio;
  /** The shape of the space that the picture is fitted into. */
  const FRAME = 4 / 3;

  let card: HTMLElement;
  let isNear = $state(false);

  const mask = $derived(review.maskOf(image));
  const status = $derived(review.statusOf(image));
  const isChosen = $derived(image.id === match.image.id);
  const shape = $derived(image.width / image.height);

  $effect(() => {
    if (isChosen) card.scrollIntoView({ block: 'nearest' });
  });

  $effect(() => {
    const observer = new IntersectionObserver((entries) => (isNear = entries.some((entry) => entry.isIntersecting)));
    observer.observe(card);
    return () => observer.disconnect();
  });

  function draw(canvas: HTMLCanvasElement): void {
    const scale = SIDE / Math.max(image.width, image.height);
    [canvas.width, canvas.height] = [image.width, image.height].map((side) => Math.ceil(side * scale));
    const context = canvas.getContext('2d');
    if (context && mask) paintMask(context, { scale, left: 0, top: 0 }, image, mask, match.labels, match.view);
  }
</script>

<button
  bind:this={card}
  aria-current={isChosen}
  aria-label={status ? `${image.name}, ${status.label}` : image.name}
  title={review.frameOf(image)?.reason}
  onclick={() => match.workspace.selectImage(image.id)}
  ondblclick={() => review.open(image)}
>
  <span class="frame" style:aspect-ratio={FRAME}>
    <span class="picture" style:aspect-ratio={shape} style:width="{100 * Math.min(shape / FRAME, 1)}%">
      <img src={thumbnailUrl(photoOf(image))} alt="" loading="lazy" draggable="false" />
      {#if isNear}<canvas {@attach draw}></canvas>{/if}
    </span>
  </span>
  <span class="row">
    <span class="grow truncate">{image.name}</span>
    {#if status}
      <span class="row {status.tone}"><status.Icon />{status.label}</span>
      {#if status.figure}<span class="number muted">{status.figure}</span>{/if}
    {/if}
  </span>
</button>

<style>
  button {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    width: 100%;
    padding: 8px 8px 7px;
    background: var(--panel);
    text-align: left;
  }

  button:hover:enabled {
    background: var(--hover);
  }

  [aria-current='true'] {
    outline: 2px solid var(--accent);
  }

  .frame {
    display: grid;
    place-items: center;
  }

  .picture {
    position: relative;
  }

  img,
  canvas {
    position: absolute;
    width: 100%;
    height: 100%;
    border-radius: 2px;
  }

  .row .row {
    gap: 4px;
  }
</style>
