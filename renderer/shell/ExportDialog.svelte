<!--
  @component
  The frame of every tool's export. The tool gives the form and a call, which asks for the folder itself.
-->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { ExportReport } from '../../main/projects/export.ts';
  import { call } from '../state/bridge.ts';
  import { count } from '../state/format.ts';
  import { notices } from '../state/notices.svelte.ts';
  import type { Workspace } from '../state/workspace.svelte.ts';
  import Dialog from '../ui/Dialog.svelte';

  interface Props {
    workspace: Workspace;
    title: string;
    /** What will be written, or why nothing can be. */
    note: string;
    disabled?: boolean;
    run: () => Promise<ExportReport>;
    children: Snippet;
  }

  const { workspace, title, note, disabled, run, children }: Props = $props();

  async function start(): Promise<void> {
    const { folder, files, warnings } = await run();
    const action = { label: 'Show', run: () => call('app.showExport') };
    const message = `Exported ${count(files.length, 'file')} to ${folder}`;
    notices.show({ tone: warnings.length > 0 ? 'warning' : 'info', message, details: warnings, action });
  }
</script>

<Dialog
  {title}
  {note}
  width={600}
  action={{ label: 'Export…', disabled, run: start }}
  onclose={() => (workspace.exporting = false)}
>
  {@render children()}
</Dialog>
