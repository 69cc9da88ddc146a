<script lang="ts">
  import { FolderOpen, Images, Plus } from '@lucide/svelte';
  import type { RecentProject } from '../../main/api/events.ts';
  import { call } from '../state/bridge.ts';
  import Logo from './Logo.svelte';

  const { recent }: { recent: RecentProject[] } = $props();

  const STARTS = [
    { name: 'project.create', Icon: Plus, title: 'New project', text: 'Start from your own photographs' },
    { name: 'project.open', Icon: FolderOpen, title: 'Open project', text: 'Carry on where you left off' },
    { name: 'project.openSample', Icon: Images, title: 'Try the sample', text: 'A few photographs to practise on' },
  ] as const;
</script>

<main>
  <header>
    <Logo size={64} />
    <h1>Coalign</h1>
    <p class="muted">Line photographs up, and cut things out of them.</p>
  </header>
  <div class="starts">
    {#each STARTS as { name, Icon, title, text } (name)}
      <button onclick={() => call(name)}>
        <Icon class="accent" />
        <strong>{title}</strong>
        <span class="hint">{text}</span>
      </button>
    {/each}
  </div>
  {#if recent.length > 0}
    <section aria-label="Recent projects">
      <h2 class="caption">Recent</h2>
      {#each recent as { name, folder } (folder)}
        <button class="quiet" onclick={() => call('project.openRecent', folder)}>
          <strong class="truncate">{name}</strong>
          <span class="grow truncate hint">{folder}</span>
        </button>
      {/each}
    </section>
  {/if}
  <p class="hint">Or drop photographs or a folder anywhere in this window.</p>
</main>

<style>
  main {
    display: grid;
    grid-template-columns: 660px;
    place-content: safe center;
    gap: 28px;
    padding: 24px;
    overflow-y: auto;
    text-align: center;
  }

  h1 {
    font-size: 28px;
    letter-spacing: -0.02em;
  }

  header p {
    font-size: 14px;
  }

  strong {
    color: var(--text);
    font-size: 13px;
    font-weight: 550;
  }

  .starts {
    display: grid;
    grid-template-columns: repeat(3, 1fr);
    gap: 12px;
  }

  .starts button {
    flex-direction: column;
    gap: 2px;
    height: 122px;
    border-radius: 9px;
    background: var(--panel);
    box-shadow: inset 0 0 0 1px var(--line);
  }

  .starts :global(svg) {
    width: 24px;
    height: 24px;
    margin-bottom: 10px;
    stroke-width: 1.5;
  }

  section {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    text-align: left;
  }

  h2 {
    padding: 0 10px 6px;
  }

  section button {
    gap: 16px;
    height: 32px;
    text-align: right;
  }
</style>
