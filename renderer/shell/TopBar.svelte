<script lang="ts">
  import { Download, Keyboard, SunMoon } from '@lucide/svelte';
  import { COMMANDS } from '../../main/api/commands.ts';
  import { call } from '../state/bridge.ts';
  import { commands } from '../state/commands.svelte.ts';
  import { withKey } from '../state/keys.ts';
  import type { Workspace } from '../state/workspace.svelte.ts';
  import { TOOLS } from '../tools/index.ts';
  import IconButton from '../ui/IconButton.svelte';
  import Logo from './Logo.svelte';
  import ReadOnlyBadge from './ReadOnlyBadge.svelte';

  let { workspace, toolId = $bindable() }: { workspace: Workspace; toolId: string } = $props();
</script>

<header>
  <div class="row">
    <Logo size={22} />
    <h1 class="truncate" title={workspace.overview.folder}>{workspace.overview.name}</h1>
    {#if workspace.overview.readOnly}<ReadOnlyBadge reason={workspace.overview.readOnly} />{/if}
  </div>
  <div class="tools" role="tablist" aria-label="Tools">
    {#each TOOLS as tool, index (tool.id)}
      <button
        role="tab"
        aria-selected={tool.id === toolId}
        title={withKey(tool.title, `Alt+${index + 1}`)}
        onclick={() => (toolId = tool.id)}
      >
        <tool.icon />{tool.title}
      </button>
    {/each}
  </div>
  <div class="row actions">
    <IconButton icon={Keyboard} label="Keyboard shortcuts" key="F1" onclick={() => commands.runFromMenu('shortcuts')} />
    <IconButton icon={SunMoon} label="Switch theme" onclick={() => call('app.toggleTheme')} />
    <button
      disabled={!workspace.image}
      title={withKey('Export', COMMANDS.export.keys[0])}
      onclick={() => commands.runFromMenu('export')}
    >
      <Download />Export…
    </button>
  </div>
</header>

<style>
  header {
    display: grid;
    grid-column: 1 / -1;
    grid-template-columns: minmax(0, 1fr) auto minmax(max-content, 1fr);
    height: 44px;
    border-bottom: 1px solid var(--edge);
  }

  header > .row {
    gap: 8px;
    padding: 0 14px;
    font-size: 13px;
  }

  .tools {
    display: flex;
    justify-content: center;
  }

  .tools button,
  .tools button:hover:enabled {
    padding: 0 clamp(6px, 2.5vw - 19px, 17px);
    border-radius: 0;
    background: none;
    font-size: 13px;
    font-weight: 550;
  }

  .tools [aria-selected='false']:not(:hover) {
    color: var(--muted);
  }

  .tools [aria-selected='true'] {
    box-shadow: inset 0 -2px var(--accent);
  }

  header > .actions {
    justify-content: end;
    gap: 4px;
    font-size: inherit;
  }

  .actions > button:last-child {
    margin-left: 6px;
  }
</style>
