<!--
  @component
  A modal dialog, open for as long as it is mounted. With `action` it is a form, which Enter submits.
-->
<script lang="ts">
  import { X } from '@lucide/svelte';
  import type { Snippet } from 'svelte';
  import IconButton from './IconButton.svelte';

  interface Props {
    title: string;
    width?: number;
    action?: { label: string; disabled?: boolean; run: () => unknown };
    /** A line beside the buttons. */
    note?: string;
    onclose: () => void;
    children: Snippet;
  }

  const { title, width = 460, action, note, onclose, children }: Props = $props();

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    action?.run();
    onclose();
  }

  function open(dialog: HTMLDialogElement): void {
    dialog.showModal();
    dialog.querySelector<HTMLElement>('[type="submit"]')?.focus();
  }
</script>

<dialog aria-label={title} style:width="{width}px" {onclose} {@attach open}>
  <form {onsubmit}>
    <header class="row">
      <h2 class="grow truncate">{title}</h2>
      <IconButton icon={X} label="Close" onclick={onclose} />
    </header>
    <div class="body">{@render children()}</div>
    {#if action}
      <footer class="row">
        <span class="grow hint">{note}</span>
        <button type="button" onclick={onclose}>Cancel</button>
        <button type="submit" class="primary" disabled={action.disabled}>{action.label}</button>
      </footer>
    {/if}
  </form>
</dialog>

<style>
  dialog {
    margin: auto;
    padding: 0;
    border: 0;
    border-radius: 9px;
    background: var(--panel);
    box-shadow: var(--shadow);
    color: inherit;
  }

  dialog::backdrop {
    background: #0007;
  }

  form {
    display: flex;
    flex-direction: column;
    max-height: calc(100vh - 60px);
  }

  header {
    padding: 10px 10px 10px 20px;
    border-bottom: 1px solid var(--line);
    font-size: 14px;
  }

  .body {
    --label-width: 120px;

    display: grid;
    gap: 12px;
    padding: 18px 20px;
    overflow-y: auto;
  }

  footer {
    gap: 8px;
    padding: 12px 20px;
    border-top: 1px solid var(--line);
  }

  footer button {
    min-width: 80px;
  }
</style>
