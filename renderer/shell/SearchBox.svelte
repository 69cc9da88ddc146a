<script lang="ts">
  import { Search, X } from '@lucide/svelte';
  import { COMMANDS } from '../../main/api/commands.ts';
  import { useCommands } from '../state/commands.svelte.ts';
  import { withKey } from '../state/keys.ts';
  import type { Workspace } from '../state/workspace.svelte.ts';
  import IconButton from '../ui/IconButton.svelte';

  const { workspace }: { workspace: Workspace } = $props();

  let input: HTMLInputElement;

  useCommands('Photographs', [{ ...COMMANDS.search, run: () => input.select() }]);

  /** Goes to the first photograph found, in this set if it has one. */
  function showFirst(): void {
    const image = workspace.listed.at(0) ?? workspace.overview.sets.flatMap((set) => workspace.foundIn(set)).at(0);
    if (image) workspace.selectImage(image.id, image.setId);
  }

  function onkeydown({ key }: KeyboardEvent): void {
    if (key === 'Escape') workspace.query = '';
    if (key === 'Enter') showFirst();
    if (key === 'Escape' || key === 'Enter') input.blur();
  }
</script>

<search>
  <Search />
  <input
    type="text"
    placeholder="Search names and verdicts"
    aria-label="Search photographs"
    title={withKey('Search', COMMANDS.search.keys[0])}
    bind:this={input}
    bind:value={() => workspace.query, (query) => (workspace.query = query)}
    {onkeydown}
  />
  {#if workspace.query}<IconButton icon={X} label="Clear the search" onclick={() => (workspace.query = '')} />{/if}
</search>

<style>
  search {
    display: grid;
    flex: none;
    align-items: center;
    padding: 10px 10px 0;
  }

  search > :global(*) {
    grid-area: 1 / 1;
  }

  search > :global(svg) {
    z-index: 1;
    margin-left: 8px;
    color: var(--muted);
    pointer-events: none;
  }

  search > :global(button) {
    justify-self: end;
  }

  search > input[type='text'] {
    padding: 0 28px 0 30px;
  }

  input::placeholder {
    color: var(--muted);
  }
</style>
