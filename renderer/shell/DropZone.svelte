<script lang="ts">
  import { ImagePlus } from '@lucide/svelte';
  import { drop } from '../state/bridge.ts';

  const { setId }: { setId?: number } = $props();

  let hovering = $state(false);

  function ondragover(event: DragEvent): void {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    hovering = true;
  }

  function ondrop(event: DragEvent): void {
    event.preventDefault();
    hovering = false;
    void drop([...(event.dataTransfer?.files ?? [])], setId);
  }
</script>

<svelte:window {ondragover} {ondrop} ondragleave={({ relatedTarget }) => (hovering &&= relatedTarget !== null)} />

{#if hovering}
  <div><p class="row"><ImagePlus />Drop photographs, folders or a project</p></div>
{/if}

<style>
  div {
    position: fixed;
    inset: 8px;
    display: grid;
    place-content: center;
    border: 2px dashed var(--accent);
    border-radius: 10px;
    background: color-mix(in srgb, var(--bar) 80%, transparent);
    font-size: 16px;
    pointer-events: none;
  }
</style>
