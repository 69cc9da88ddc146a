<script lang="ts">
  import type { JobStatus } from '../../main/api/events.ts';
  import type { ImageInfo } from '../../main/projects/overview.ts';
  import { call } from '../state/bridge.ts';
  import { duration, percent } from '../state/format.ts';

  const { jobs, image }: { jobs: JobStatus[]; image?: ImageInfo } = $props();
</script>

<footer class="row" aria-label="Jobs">
  {#each jobs as { id, title, stage, fraction, secondsLeft } (id)}
    <div class="row job">
      <progress aria-label={title} value={fraction}></progress>
      <span class="truncate">{title} <span class="muted">{stage}</span></span>
      <span class="muted number">
        {secondsLeft === undefined ? percent(fraction) : `${duration(secondsLeft)} left`}
      </span>
      <button onclick={() => call('jobs.cancel', id)}>Cancel</button>
    </div>
  {:else}
    <span class="muted">Ready</span>
  {/each}
  {#if image}
    <span class="grow truncate muted number facts">
      {[
        image.credit,
        image.name,
        `${image.width} × ${image.height}`,
        `${image.depth}-bit ${image.format.toUpperCase()}`,
      ]
        .filter(Boolean)
        .join('  ·  ')}
    </span>
  {/if}
</footer>

<style>
  footer {
    grid-row: 2;
    gap: 24px;
    height: 30px;
    padding: 0 14px;
    border-top: 1px solid var(--edge);
    font-size: 11.5px;
    white-space: nowrap;
  }

  .job {
    flex: 0 1 540px;
    gap: 10px;
    min-width: 0;
  }

  .job > .truncate {
    flex: 1;
  }

  .job .truncate .muted {
    margin-left: 4px;
  }

  button {
    min-height: 21px;
  }

  progress {
    flex: none;
    width: 120px;
    height: 4px;
    overflow: hidden;
    border-radius: 2px;
    appearance: none;
  }

  progress::-webkit-progress-bar {
    background: var(--control-hover);
  }

  progress::-webkit-progress-value {
    background: var(--accent);
  }

  .facts {
    text-align: right;
    white-space: pre;
  }
</style>
