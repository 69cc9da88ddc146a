<script lang="ts">
  import type { Status } from './statuses.ts';

  const { status, reason }: { status: Status; reason?: string } = $props();
</script>

<div>
  <p class="row {status.tone}">
    <status.Icon /><strong class="grow">{status.label}</strong><span class="number muted">{status.figure}</span>
  </p>
  {#if reason}<p class="hint">{reason}</p>{/if}
</div>

<style>
  .hint {
    margin-top: 3px;
    overflow-wrap: anywhere;
  }
</style>
