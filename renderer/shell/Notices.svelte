<script lang="ts">
  import { CircleAlert, CircleCheck, TriangleAlert, X } from '@lucide/svelte';
  import { notices } from '../state/notices.svelte.ts';
  import IconButton from '../ui/IconButton.svelte';

  const LOOKS = {
    info: { Icon: CircleCheck, colour: 'good' },
    warning: { Icon: TriangleAlert, colour: 'warn' },
    error: { Icon: CircleAlert, colour: 'bad' },
  };
</script>

<div class="notices">
  {#each notices.shown as notice (notice)}
    {@const { Icon, colour } = LOOKS[notice.tone]}
    <div class="notice" role={notice.tone === 'error' ? 'alert' : 'status'}>
      <Icon class={colour} />
      <div class="grow text">
        <p>{notice.message}</p>
        <ul class="hint">
          {#each notice.details ?? [] as detail, index (index)}<li>{detail}</li>{/each}
        </ul>
      </div>
      {#if notice.action}<button onclick={notice.action.run}>{notice.action.label}</button>{/if}
      <IconButton icon={X} label="Dismiss" onclick={() => notices.dismiss(notice)} />
    </div>
  {/each}
</div>

<style>
  .notices {
    position: fixed;
    right: 326px;
    bottom: 86px;
    display: grid;
    gap: 8px;
    width: 400px;
  }

  .notice {
    display: flex;
    align-items: start;
    gap: 6px;
    padding: 7px 7px 7px 13px;
    border-radius: 7px;
    background: var(--panel);
    box-shadow: var(--shadow);
  }

  .notice > :global(svg) {
    margin: 7px 3px 0 0;
  }

  .text {
    padding: 5px 0;
    overflow-wrap: anywhere;
    user-select: text;
  }

  ul {
    max-height: 130px;
    overflow-y: auto;
  }

  li {
    margin-top: 3px;
  }
</style>
