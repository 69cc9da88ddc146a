<!--
  @component
  A part of a tool's panel, which folds away under its title.
-->
<script lang="ts">
  import { ChevronRight } from '@lucide/svelte';
  import type { Snippet } from 'svelte';

  let { title, open = $bindable(true), children }: { title: string; open?: boolean; children: Snippet } = $props();
</script>

<details bind:open aria-label={title}>
  <summary class="row caption"><ChevronRight />{title}</summary>
  {#if open}
    <div>{@render children()}</div>
  {/if}
</details>

<style>
  details {
    border-bottom: 1px solid var(--line);
  }

  summary {
    gap: 3px;
    height: 34px;
    padding: 0 14px 0 10px;
  }

  summary:hover {
    color: var(--text);
  }

  summary :global(svg) {
    width: 13px;
  }

  [open] > summary :global(svg) {
    rotate: 90deg;
  }

  div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 9px;
    padding: 0 14px 14px;
  }
</style>
