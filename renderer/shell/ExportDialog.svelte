<!--
  @component
  The frame of every tool's export. The tool gives the form and a call, which asks for the folder itself.
  Presets work on the options that the tool keeps in `workspace.remembered('TOOL/export')`.
-->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { DEFAULT_PATTERN, faultIn, fillPattern, TOKENS } from '../../main/api/name-patterns.ts';
  import type { OptionValues } from '../../main/api/options.ts';
  import type { ExportReport } from '../../main/projects/export.ts';
  import { call } from '../state/bridge.ts';
  import { count } from '../state/format.ts';
  import { notices } from '../state/notices.svelte.ts';
  import type { Workspace } from '../state/workspace.svelte.ts';
  import Dialog from '../ui/Dialog.svelte';
  import ExportPresets from './ExportPresets.svelte';

  interface Props {
    workspace: Workspace;
    title: string;
    /** What will be written, or why nothing can be. */
    note: string;
    disabled?: boolean;
    /** False if no file is named after a photograph. */
    named?: boolean;
    run: () => Promise<ExportReport>;
    children: Snippet;
  }

  const { workspace, title, note, disabled, named = true, run, children }: Props = $props();

  const id = $props.id();
  const { set, image } = $derived(workspace);
  const tool = $derived(workspace.remembered(`tool/${set?.id}`, 'align').value);
  const options = $derived(workspace.remembered<OptionValues>(`${tool}/export`, {}));
  const pattern = $derived(workspace.remembered(`${tool}/names`, DEFAULT_PATTERN));
  const fault = $derived(named ? faultIn(pattern.value) : undefined);
  const example = $derived.by(() => {
    if (fault || !set || !image) return undefined;
    const place = set.images.indexOf(image);
    return `${image.name} gives ${fillPattern(pattern.value, { image, set: set.name, place, count: set.images.length })}.`;
  });

  async function start(): Promise<void> {
    // Not awaited: calls are handled in order, and `run` must read its options before the dialog is gone.
    void call('export.usePattern', named ? pattern.value : DEFAULT_PATTERN);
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
  action={{ label: 'Export…', disabled: disabled || Boolean(fault), run: start }}
  onclose={() => (workspace.exporting = false)}
>
  <ExportPresets {tool} canSave={!fault} bind:options={options.value} bind:pattern={pattern.value} />
  {#if named}
    <div class="field">
      <label for={id}>Names</label>
      <input {id} type="text" spellcheck="false" bind:value={pattern.value} />
      <p class="hint">
        <span class={['grow', fault ? 'bad' : 'truncate']}>{fault ?? example}</span>
        {#each Object.entries(TOKENS) as [token, meaning] (token)}
          <button type="button" class="quiet" title="Add {meaning}" onclick={() => (pattern.value += `-{${token}}`)}>
            {`{${token}}`}
          </button>
        {/each}
      </p>
    </div>
  {/if}
  {@render children()}
</Dialog>

<style>
  p {
    display: flex;
    grid-column: 2;
    align-items: center;
  }

  button {
    min-height: 20px;
    padding: 0 4px;
  }
</style>
