<script lang="ts">
  import { Folder, FolderOpen, Plus } from '@lucide/svelte';
  import type { SetInfo } from '../../main/projects/overview.ts';
  import { call, popUpMenu } from '../state/bridge.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { offerUndo } from '../state/removal.ts';
  import type { Workspace } from '../state/workspace.svelte.ts';
  import IconButton from '../ui/IconButton.svelte';
  import RenameField from '../ui/RenameField.svelte';

  const { workspace }: { workspace: Workspace } = $props();

  let renamingId = $state<number>();

  useCommands('Project', [{ title: 'Rename Set', keys: ['F2'], run: () => (renamingId = workspace.set?.id) }]);

  async function addSet(): Promise<void> {
    renamingId = await call('sets.add');
    workspace.selectSet(renamingId);
  }

  function rename(setId: number, name?: string): void {
    if (name) void call('sets.rename', { setId, name });
    renamingId = undefined;
  }

  const showMenu = ({ id }: SetInfo) =>
    popUpMenu([
      { label: 'Add Photographs…', run: () => call('photos.add', id) },
      { label: 'Rename', run: () => (renamingId = id) },
      { label: 'Remove Set', run: () => offerUndo(call('sets.remove', id)) },
    ]);
</script>

<header class="row">
  <h2 class="caption grow">Sets</h2>
  <IconButton icon={Plus} label="New set" onclick={addSet} />
</header>
<ul aria-label="Sets">
  {#each workspace.overview.sets as set (set.id)}
    {@const current = set.id === workspace.set?.id}
    <li>
      {#if renamingId === set.id}
        <RenameField label="Name of the set" maxlength={200} value={set.name} onend={(name) => rename(set.id, name)} />
      {:else}
        <button
          aria-current={current}
          {@attach (button) => void (current && button.scrollIntoView({ block: 'nearest' }))}
          onclick={() => workspace.selectSet(set.id)}
          ondblclick={() => (renamingId = set.id)}
          oncontextmenu={() => showMenu(set)}
        >
          {#if current}<FolderOpen />{:else}<Folder />{/if}
          <span class="grow truncate">{set.name}</span>
          <span class="hint number">
            {workspace.query.trim() ? `${workspace.foundIn(set).length} of ` : ''}{set.images.length}
          </span>
        </button>
      {/if}
    </li>
  {:else}
    <li class="hint none">Each folder that you add becomes a set.</li>
  {/each}
</ul>

<style>
  header {
    flex: none;
    height: 38px;
    padding: 0 6px 0 14px;
  }

  ul {
    flex: none;
    max-height: 36%;
    padding: 0 6px 8px;
    overflow-y: auto;
  }

  button {
    display: flex;
    gap: 8px;
    width: 100%;
    padding: 0 9px 0 8px;
    background: none;
    text-align: left;
  }

  button :global(svg) {
    color: var(--muted);
  }

  button:hover:enabled {
    background: var(--hover);
  }

  button[aria-current='true']:enabled {
    background: var(--selected);
  }

  .none {
    padding: 0 8px;
  }
</style>
