<script lang="ts">
  import { COMMANDS } from '../../main/api/commands.ts';
  import type { JobStatus, RecentProject } from '../../main/api/events.ts';
  import { CoalignError } from '../../native-worker/api/errors.ts';
  import { call, listen } from '../state/bridge.ts';
  import { commands, useCommands } from '../state/commands.svelte.ts';
  import { announceInterim } from '../state/interim.ts';
  import { releaseClickedControl } from '../state/keys.ts';
  import { notices } from '../state/notices.svelte.ts';
  import { Workspace } from '../state/workspace.svelte.ts';
  import DropZone from './DropZone.svelte';
  import JobsBar from './JobsBar.svelte';
  import Notices from './Notices.svelte';
  import ProjectView from './ProjectView.svelte';
  import SettingsDialog from './SettingsDialog.svelte';
  import Shortcuts from './Shortcuts.svelte';
  import Welcome from './Welcome.svelte';

  let workspace = $state.raw<Workspace>();
  /** Undefined until the main process has said what is open. */
  let recent = $state.raw<RecentProject[]>();
  let jobs = $state.raw<JobStatus[]>([]);
  let showingShortcuts = $state(false);
  let showingSettings = $state(false);

  listen({
    opened(opened) {
      workspace = opened.project ? new Workspace(opened.project) : undefined;
      recent = opened.recent;
    },
    changed: (overview) => workspace?.update(overview),
    reveal: ({ imageId, setId }) => workspace?.selectImage(imageId, setId),
    jobs: (statuses) => (jobs = statuses),
    interim: announceInterim,
    notice: (notice) => notices.show(notice),
    command: (id) => commands.runFromMenu(id),
  });
  void call('app.ready');

  useCommands('Project', [
    { ...COMMANDS.newProject, run: () => call('project.create') },
    { ...COMMANDS.openProject, run: () => call('project.open') },
    { ...COMMANDS.openSample, run: () => call('project.openSample') },
    { ...COMMANDS.closeProject, run: () => call('project.close') },
    { ...COMMANDS.settings, run: () => (showingSettings = true) },
    { ...COMMANDS.shortcuts, run: () => (showingShortcuts = true) },
  ]);

  /** The main process has logged its own failures already. */
  function logError(error: unknown): void {
    if (error instanceof Error && !(error instanceof CoalignError))
      void call('app.logError', error.stack ?? error.message);
  }

  function onunhandledrejection(event: PromiseRejectionEvent): void {
    event.preventDefault();
    logError(event.reason);
    notices.showError(event.reason);
  }
</script>

<svelte:window
  onkeydown={(event) => commands.handleKey(event)}
  onclick={releaseClickedControl}
  onerror={(event) => event instanceof ErrorEvent && logError(event.error)}
  {onunhandledrejection}
/>

<div class="app">
  {#each workspace ? [workspace] : [] as open (open)}
    <ProjectView workspace={open} />
  {:else}
    {#if recent}<Welcome {recent} />{/if}
  {/each}
  <JobsBar {jobs} image={workspace?.image} />
</div>
<Notices />
<DropZone setId={workspace?.set?.id} />
{#if showingSettings}
  <SettingsDialog hasProject={Boolean(workspace)} onclose={() => (showingSettings = false)} />
{/if}
{#if showingShortcuts}
  <Shortcuts onclose={() => (showingShortcuts = false)} />
{/if}

<style>
  .app {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
    height: 100%;
  }
</style>
