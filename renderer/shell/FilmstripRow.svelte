<script lang="ts" module>
  export const ROW_HEIGHT = 70;
</script>

<script lang="ts">
  import { ImageOff } from '@lucide/svelte';
  import { thumbnailUrl } from '../../main/api/urls.ts';
  import type { ImageInfo } from '../../main/projects/overview.ts';
  import type { Badge } from '../state/workspace.svelte.ts';
  import { photoOf } from '../viewer/layer.ts';

  interface Props {
    image: ImageInfo;
    badge?: Badge;
    position: number;
    of: number;
    selected: boolean;
    onselect: () => void;
  }

  const { image, badge: toolBadge, position, of, selected, onselect }: Props = $props();

  /** A row that is only scrolled past asks for no thumbnail. */
  const LINGER_MS = 60;

  let thumbnail = $state<'waiting' | 'wanted' | 'broken'>('waiting');

  $effect(() => {
    // Depending on the image means that one which has been found again gets another try.
    const timer = image && setTimeout(() => (thumbnail = 'wanted'), LINGER_MS);
    return () => clearTimeout(timer);
  });

  const badge: Badge | undefined = $derived.by(() => {
    if (image.missing) return { label: 'Missing', tone: 'bad' };
    if (image.changed) return { label: 'Changed', tone: 'warn' };
    return image.excluded ? { label: 'Excluded', tone: 'muted' } : toolBadge;
  });
</script>

<div
  id="photo-{image.id}"
  class="photo row item"
  class:chosen={selected}
  class:dimmed={image.excluded || image.missing}
  role="option"
  tabindex="-1"
  aria-selected={selected}
  aria-posinset={position}
  aria-setsize={of}
  style:height="{ROW_HEIGHT}px"
  onpointerdown={onselect}
>
  <div class="thumbnail muted">
    {#if thumbnail === 'wanted'}
      <img src={thumbnailUrl(photoOf(image))} alt="" draggable="false" onerror={() => (thumbnail = 'broken')} />
    {:else if thumbnail === 'broken'}
      <ImageOff />
    {/if}
  </div>
  <div class="grow">
    <p class="truncate" title={image.name}>{image.name}</p>
    {#if badge}
      <p class="row hint">
        <i class="dot {badge.tone}"></i><span class="grow truncate">{badge.label}</span>
        <span class="number">{badge.figure}</span>
      </p>
    {:else}
      <p class="hint number">{image.width} × {image.height}</p>
    {/if}
  </div>
</div>

<style>
  .photo {
    gap: 10px;
    padding: 0 9px 0 6px;
    outline: none;
  }

  .thumbnail {
    display: grid;
    flex: none;
    place-content: center;
    width: 80px;
    height: 58px;
  }

  img {
    max-width: 80px;
    max-height: 58px;
    border-radius: 2px;
  }

  .dimmed img {
    opacity: 0.3;
  }
</style>
