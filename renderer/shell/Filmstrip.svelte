<!--
  @component
  The set's photographs. Only the rows in view exist, so a set of thousands costs no more than one of ten.
-->
<script lang="ts">
  import { ArrowDownUp, FolderPlus, ImagePlus } from '@lucide/svelte';
  import { COMMANDS } from '../../main/api/commands.ts';
  import type { ImageInfo, SetInfo } from '../../main/projects/overview.ts';
  import { call, popUpMenu } from '../state/bridge.ts';
  import { commands } from '../state/commands.svelte.ts';
  import { count } from '../state/format.ts';
  import { offerUndo } from '../state/removal.ts';
  import type { Workspace } from '../state/workspace.svelte.ts';
  import IconButton from '../ui/IconButton.svelte';
  import FilmstripRow, { ROW_HEIGHT } from './FilmstripRow.svelte';

  const { workspace, set }: { workspace: Workspace; set: SetInfo } = $props();

  const SPARE_ROWS = 2;

  let list: HTMLElement;
  let scrollTop = $state(0);
  let height = $state(0);

  const { listed } = $derived(workspace);
  const first = $derived(Math.max(Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0));
  const rows = $derived(listed.slice(first, Math.ceil((scrollTop + height) / ROW_HEIGHT) + SPARE_ROWS));
  const currentIndex = $derived(listed.findIndex(({ id }) => id === workspace.image?.id));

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
      { label: 'Remove from Project', run: () => commands.runFromMenu('removePhoto') },
      ...(listed.length > 1 && listed.length < set.images.length ? [removeListed()] : []),
    ]);

  const removeListed = () => ({
    label: `Remove the ${count(listed.length, 'Photograph')} Found`,
    run: () =>
      offerUndo(
        call(
          'photos.remove',
          listed.map(({ id }) => id),
        ),
      ),
  });

  const ORDERS = [
    { label: 'By Name', by: 'name' },
    { label: 'By Name, Last First', by: 'name', reverse: true },
    { label: 'By Capture Time', by: 'time' },
    { label: 'By Capture Time, Newest First', by: 'time', reverse: true },
  ] as const;

  const showOrders = () =>
    popUpMenu(
      ORDERS.map(({ label, ...order }) => ({ label, run: () => call('sets.sort', { setId: set.id, ...order }) })),
    );
</script>

<header class="row">
  <h2 class="caption grow">Photographs</h2>
  <IconButton icon={ArrowDownUp} label="Sort" onclick={showOrders} />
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
{#if listed.length === 0 && set.images.length > 0}
  <p class="hint none">Nothing in this set matches.</p>
{/if}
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
  <div role="presentation" style:height="{listed.length * ROW_HEIGHT}px" style:padding-top="{first * ROW_HEIGHT}px">
    {#each rows as image, offset (image.id)}
      <FilmstripRow
        {image}
        badge={workspace.badgeOf?.(image)}
        position={first + offset + 1}
        of={listed.length}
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

  .none {
    padding: 0 14px;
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
