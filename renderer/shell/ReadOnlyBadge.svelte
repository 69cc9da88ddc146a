<script lang="ts">
  import { Lock } from '@lucide/svelte';

  const { reason }: { reason: string } = $props();
</script>

<span class="row warn" role="note" title="You can look and export, but no change is saved: {reason}.">
  <Lock />Read-only
</span>

<style>
  span {
    flex: none;
    gap: 4px;
    padding: 2px 8px;
    border-radius: 10px;
    background: color-mix(in srgb, var(--warn) 12%, var(--panel));
    font-size: 12px;
  }
</style>
