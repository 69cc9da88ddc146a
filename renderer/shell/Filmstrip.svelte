<!--
  @component
  The set's photographs. Only the rows in view exist, so a set of thousands costs no more than one of ten.
-->
<script lang="ts">
  import { FolderPlus, ImagePlus } from '@lucide/svelte';
  import { COMMANDS } from '../../main/api/commands.ts';
  import type { ImageInfo, SetInfo } from '../../main/projects/overview.ts';
  import { call, popUpMenu } from '../state/bridge.ts';
  import type { Workspace } from '../state/workspace.svelte.ts';
  import IconButton from '../ui/IconButton.svelte';
  import FilmstripRow, { ROW_HEIGHT } from './FilmstripRow.svelte';

  const { workspace, set }: { workspace: Workspace; set: SetInfo } = $props();

  const SPARE_ROWS = 2;

  let list: HTMLElement;
  let scrollTop = $state(0);
  let height = $state(0);

  const first = $derived(Math.max(Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0));
  const rows = $derived(set.images.slice(first, Math.ceil((scrollTop + height) / ROW_HEIGHT) + SPARE_ROWS));
  const currentIndex = $derived(set.images.findIndex(({ id }) => id === workspace.image?.id));

  $effect(() => {
    const top = currentIndex * ROW_HEIGHT;
    list.scrollTop = Math.min(Math.max(list.scrollTop, top + ROW_HEIGHT - list.clientHeight), top);
  });

  const showMenu = ({ id, excluded }: ImageInfo) =>
    popUpMenu([
      {
        label: excluded ? 'Include' : 'Exclude',
        run: () => call('photos.exclude', { imageId: id, excluded: !excluded }),
      },
      { label: 'Show in Folder', run: () => call('photos.showFile', id) },
      { label: 'Remove from Project…', run: () => call('photos.remove', id) },
    ]);
</script>

<header class="row">
  <h2 class="caption grow">Photographs</h2>
  <IconButton
    icon={FolderPlus}
    label="Add folder"
    key={COMMANDS.addFolder.keys[0]}
    onclick={() => call('photos.addFolder', set.id)}
  />
  <IconButton
    icon={ImagePlus}
    label="Add photographs"
    key={COMMANDS.addPhotos.keys[0]}
    onclick={() => call('photos.add', set.id)}
  />
</header>
<div
  class="list"
  role="listbox"
  tabindex="0"
  aria-label="Photographs"
  aria-activedescendant={workspace.image && `photo-${workspace.image.id}`}
  bind:this={list}
  bind:clientHeight={height}
  onscroll={() => (scrollTop = list.scrollTop)}
  oncontextmenu={() => workspace.image && showMenu(workspace.image)}
>
  <div role="presentation" style:height="{set.images.length * ROW_HEIGHT}px" style:padding-top="{first * ROW_HEIGHT}px">
    {#each rows as image, offset (image.id)}
      <FilmstripRow
        {image}
        badge={workspace.badgeOf?.(image)}
        position={first + offset + 1}
        of={set.images.length}
        selected={first + offset === currentIndex}
        onselect={() => workspace.selectImage(image.id)}
      />
    {/each}
  </div>
</div>

<style>
  header {
    flex: none;
    gap: 0;
    height: 38px;
    padding: 0 6px 0 14px;
    border-top: 1px solid var(--line);
  }

  .list {
    flex: 1;
    padding: 0 6px;
    overflow-y: auto;
    overflow-anchor: none;
    contain: strict;
  }

  .list:focus-visible {
    outline: none;
  }

  .list:focus-visible :global([aria-selected='true']) {
    box-shadow: inset 0 0 0 1px var(--accent);
  }
</style>
