<script lang="ts">
  import { TriangleAlert } from '@lucide/svelte';
  import type { ImageInfo } from '../../main/projects/overview.ts';
  import { call } from '../state/bridge.ts';

  const { image }: { image: ImageInfo } = $props();
</script>

<div class="row" role="note">
  <TriangleAlert class="warn" />
  <p class="grow">This file has changed since you worked on it. Check that its marks still fit.</p>
  <button onclick={() => call('photos.relink')}>Find the earlier one…</button>
  <button onclick={() => call('photos.acceptChange', image.id)}>Keep this one</button>
</div>

<style>
  div {
    flex: none;
    gap: 8px;
    padding: 6px 10px 6px 14px;
    border-bottom: 1px solid var(--edge);
    background: color-mix(in srgb, var(--warn) 12%, var(--panel));
  }
</style>
