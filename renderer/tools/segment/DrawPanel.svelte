<script lang="ts">
  import { Check, Redo2, Trash2, Undo2 } from '@lucide/svelte';
  import { withKey } from '../../state/keys.ts';
  import IconButton from '../../ui/IconButton.svelte';
  import Section from '../../ui/Section.svelte';
  import { PEN_TOOLS } from './choices.ts';
  import type { Editor } from './editor.svelte.ts';
  import { type Pen, SIZES } from './pen.svelte.ts';

  interface Props {
    editor: Editor;
    pen: Pen;
    title?: string;
    onfinish?: () => unknown;
  }

  const { editor, pen, title = 'Segment', onfinish = () => editor.finishAndGoOn() }: Props = $props();

  const { draft } = $derived(editor);
</script>

<Section {title}>
  <div class="tools" role="group" aria-label="Drawing tool">
    {#each PEN_TOOLS as { value, label, icon: Icon, key } (value)}
      <button aria-pressed={pen.tool === value} title={withKey(label, key)} onclick={() => pen.choose(value)}>
        <Icon />{label}
      </button>
    {/each}
  </div>
  <p class="hint two-lines">{PEN_TOOLS.find(({ value }) => value === pen.tool)?.help}</p>
  <label class="row" title="Size on the screen ([ and ])">
    <span class="muted">Size</span>
    <input
      class="grow"
      type="range"
      aria-label="Size"
      min={Math.log(SIZES.least)}
      max={Math.log(SIZES.most)}
      step="any"
      disabled={!pen.isRound}
      bind:value={() => Math.log(pen.size), (logarithm) => (pen.size = Math.round(Math.exp(logarithm)))}
    />
    <span class="number muted size">{pen.size} px</span>
  </label>
  <div class="row">
    <IconButton icon={Undo2} label="Undo" key="CmdOrCtrl+Z" disabled={!draft?.canUndo} onclick={editor.undo} />
    <IconButton icon={Redo2} label="Redo" key="CmdOrCtrl+Shift+Z" disabled={!draft?.canRedo} onclick={editor.redo} />
    <IconButton
      icon={Trash2}
      label="Start again"
      disabled={editor.blank}
      onclick={() => editor.add({ kind: 'clear' })}
    />
    {#if draft?.finished}
      <button class="grow good" title="Mark as unfinished" onclick={() => editor.finish(false)}>
        <Check />Finished
      </button>
    {:else}
      <button
        class="grow primary"
        title={withKey('Keep this mask as it is, and go to the next photograph', 'Enter')}
        disabled={editor.blank}
        onclick={onfinish}
      >
        <Check />Finish
      </button>
    {/if}
  </div>
</Section>

<style>
  .tools {
    display: grid;
    grid-template-columns: repeat(5, 1fr);
    gap: 2px;
    padding: 2px;
    border-radius: calc(var(--radius) + 2px);
    background: var(--inset);
  }

  .tools button {
    flex-direction: column;
    gap: 3px;
    padding: 7px 0 5px;
    background: none;
    color: var(--muted);
    font-size: 11px;
  }

  .tools button[aria-pressed='true'] {
    background: var(--control-hover);
    color: var(--text);
  }

  .size {
    width: 44px;
    text-align: right;
  }
</style>
