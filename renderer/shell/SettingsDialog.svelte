<script lang="ts">
  import type { OptionValues } from '../../main/api/options.ts';
  import { settings } from '../../main/api/settings.ts';
  import { call } from '../state/bridge.ts';
  import { notices } from '../state/notices.svelte.ts';
  import Dialog from '../ui/Dialog.svelte';
  import OptionsForm from '../ui/OptionsForm.svelte';

  const { hasProject, onclose }: { hasProject: boolean; onclose: () => void } = $props();

  let values = $state.raw<OptionValues>();
  void call('app.settings').then((stored) => (values = stored));

  async function clearThumbnails(): Promise<void> {
    await call('project.clearThumbnails');
    notices.show({ tone: 'info', message: 'Deleted this project’s thumbnails. They are made again when needed.' });
    onclose();
  }
</script>

{#if values}
  <Dialog
    title="Settings"
    action={{ label: 'Save', run: () => call('app.saveSettings', settings.parse(values)) }}
    {onclose}
  >
    <OptionsForm schema={settings} bind:values />
    <div class="row">
      <button type="button" disabled={!hasProject} onclick={clearThumbnails}>Clear thumbnails</button>
      <button type="button" onclick={() => call('app.showLog')}>Show the log</button>
    </div>
  </Dialog>
{/if}
