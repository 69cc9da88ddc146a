<!--
  @component
  Fills a space that has nothing to show, and says what to do next.
-->
<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { Snippet } from 'svelte';

  const {
    icon: Icon,
    title,
    text,
    children,
  }: { icon: LucideIcon; title: string; text: string; children?: Snippet } = $props();
</script>

<div class="empty">
  <Icon />
  <h2>{title}</h2>
  <p>{text}</p>
  <div class="row">{@render children?.()}</div>
</div>

<style>
  .empty {
    display: grid;
    flex: 1;
    place-content: center;
    justify-items: center;
    gap: 8px;
    padding: 24px;
    background: var(--stage);
    text-align: center;
  }

  .empty > :global(svg) {
    width: 44px;
    height: 44px;
    color: var(--muted);
    stroke-width: 1;
  }

  h2 {
    font-size: 16px;
  }

  p {
    max-width: 400px;
    margin-bottom: 10px;
    opacity: 0.75;
    overflow-wrap: anywhere;
  }
</style>
