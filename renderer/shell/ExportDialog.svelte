<!--
  @component
  The frame of every tool's export. The tool gives its form and a call, which asks for the folder itself.
  With no children, it lists all the form's options but those in `except`.
-->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { DEFAULT_PATTERN, faultIn, fillPattern, TOKENS } from '../../main/api/name-patterns.ts';
  import type { ExportReport } from '../../main/projects/export.ts';
  import { call } from '../state/bridge.ts';
  import { count } from '../state/format.ts';
  import { notices } from '../state/notices.svelte.ts';
  import Dialog from '../ui/Dialog.svelte';
  import OptionsForm from '../ui/OptionsForm.svelte';
  import type { ExportForm } from './export-form.svelte.ts';
  import ExportPresets from './ExportPresets.svelte';

  interface Props {
    form: ExportForm;
    /** It comes before the set's name in the title. */
    what?: string;
    /** This says what will be written. An obstacle takes its place, and disables the button. */
    note: string;
    obstacle?: string | false;
    /** False if no file is named after a photograph. */
    named?: boolean;
    run: () => Promise<ExportReport>;
    except?: string[];
    children?: Snippet;
  }

  const { form, what, note, obstacle, named = true, run, except, children }: Props = $props();

  const id = $props.id();
  const { workspace, tool, schema, changed } = $derived(form);
  const { set, image } = $derived(workspace);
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
    notices.report(`Exported ${count(files.length, 'file')} to ${folder}`, warnings, action);
  }
</script>

<Dialog
  title={['Export', what, set?.name].filter(Boolean).join(' ')}
  note={obstacle || note}
  width={600}
  action={{ label: 'Export…', disabled: Boolean(obstacle || fault), run: start }}
  onclose={() => (workspace.exporting = false)}
>
  <ExportPresets {tool} canSave={!fault} bind:options={changed.value} bind:pattern={pattern.value} />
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
  {#if children}{@render children()}{:else}<OptionsForm {schema} {except} bind:values={changed.value} />{/if}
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
