<script lang="ts">
  import { FolderPlus, ImagePlus, Images } from '@lucide/svelte';
  import { COMMANDS } from '../../main/api/commands.ts';
  import { call } from '../state/bridge.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { offerUndo, undoRemoval } from '../state/removal.ts';
  import type { Workspace } from '../state/workspace.svelte.ts';
  import { TOOLS } from '../tools/index.ts';
  import Empty from '../ui/Empty.svelte';
  import Filmstrip from './Filmstrip.svelte';
  import { rememberCamera } from './remember-camera.svelte.ts';
  import SearchBox from './SearchBox.svelte';
  import SetList from './SetList.svelte';
  import TopBar from './TopBar.svelte';

  const { workspace }: { workspace: Workspace } = $props();

  const { set, image } = $derived(workspace);
  const toolId = $derived(workspace.remembered(`tool/${set?.id}`, TOOLS[0].id));
  const tool = $derived(TOOLS.find(({ id }) => id === toolId.value) ?? TOOLS[0]);

  const addPhotos = () => call('photos.add', set?.id);
  const addFolder = () => call('photos.addFolder', set?.id);
  const toggleExcluded = () => image && call('photos.exclude', { imageId: image.id, excluded: !image.excluded });

  async function removePhoto(): Promise<void> {
    if (!image) return;
    const { id } = image;
    // Moving on first keeps the place in the set.
    workspace.step(workspace.neighbour(1) ? 1 : -1);
    await offerUndo(call('photos.remove', [id]));
  }

  rememberCamera(() => workspace);

  useCommands('Project', [
    { ...COMMANDS.addPhotos, run: addPhotos },
    { ...COMMANDS.addFolder, run: addFolder },
    { ...COMMANDS.relink, run: () => call('photos.relink') },
    { ...COMMANDS.collect, run: () => call('photos.collect') },
    { ...COMMANDS.undoRemoval, run: undoRemoval },
    { ...COMMANDS.purge, run: () => call('removals.purge') },
    { ...COMMANDS.export, run: () => (workspace.exporting = true), enabled: () => Boolean(image) },
    ...TOOLS.map(({ id, title }, index) => ({
      title: `${title} Tool`,
      keys: [`Alt+${index + 1}`],
      run: () => (toolId.value = id),
    })),
  ]);
  useCommands('Photographs', [
    { ...COMMANDS.previous, run: () => workspace.step(-1) },
    { ...COMMANDS.next, run: () => workspace.step(1) },
    { title: 'Exclude or Include', keys: ['Shift+X'], run: toggleExcluded },
    { ...COMMANDS.removePhoto, run: removePhoto },
  ]);
</script>

<div class="project">
  <TopBar {workspace} bind:toolId={() => tool.id, (id) => (toolId.value = id)} />
  <nav aria-label="Library">
    <SearchBox {workspace} />
    <SetList {workspace} />
    {#if set}
      {#key set.id}<Filmstrip {workspace} {set} />{/key}
    {/if}
  </nav>
  {#if set && image}
    {#key set.id}
      <tool.component {workspace} {set} {image} />
    {/key}
  {:else}
    <main>
      <Empty
        icon={Images}
        title="Add photographs"
        text="Drop files or folders anywhere in this window. They stay where they are, and are never changed."
      >
        <button class="primary large" onclick={addPhotos}><ImagePlus />Add photographs…</button>
        <button class="large" onclick={addFolder}><FolderPlus />Add folder…</button>
      </Empty>
    </main>
  {/if}
</div>

<style>
  .project {
    display: grid;
    grid-template: auto minmax(0, 1fr) / 244px minmax(0, 1fr) 312px;
  }

  nav {
    display: flex;
    flex-direction: column;
    border-right: 1px solid var(--edge);
    background: var(--panel);
  }

  main {
    display: flex;
    grid-column: span 2;
  }
</style>
