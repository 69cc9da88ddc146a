<script lang="ts">
  import { motionOf } from '../../../native-worker/tools/align/api/motion.ts';
  import { fixed } from '../../state/format.ts';
  import History from '../../ui/History.svelte';
  import Plot from '../../ui/Plot.svelte';
  import Section from '../../ui/Section.svelte';
  import type { AlignState } from './align-state.svelte.ts';
  import TransferPanel from './TransferPanel.svelte';
  import { VERDICTS } from './verdicts.ts';

  const { align }: { align: AlignState } = $props();

  const { set, image, result, workspace } = $derived(align);
  const frames = $derived(set.images.map((each) => (each.excluded ? undefined : align.frameOf(each))));
  const shifts = $derived(
    frames.map(
      (frame, index) => result && frame?.matrix && motionOf(frame.matrix, result.outcome.size, set.images[index]).shift,
    ),
  );
  const drift = $derived(
    ['x', 'y'].map((label, axis) => ({ label, values: shifts.map((shift) => shift?.[axis] ?? null) })),
  );
  const scores = $derived(frames.map((frame) => (frame?.evidence ? 100 * frame.evidence.score : null)));
  const errors = $derived(align.frameOf(image)?.evidence?.errors ?? []);
  const marked = $derived(set.images.indexOf(image));
  const onpick = (index: number): void => workspace.selectImage(set.images[index].id);
  const tally = (verdict: string): number => frames.filter((frame) => frame?.verdict === verdict).length;
</script>

{#if result}
  <Section title="Across the set">
    <p class="row" style:gap="14px">
      {#each Object.entries(VERDICTS) as [verdict, { tone, Icon }] (verdict)}
        {#if tally(verdict) > 0}<span class="row"><Icon class={tone} />{tally(verdict)} {verdict}</span>{/if}
      {/each}
    </p>
    {#if result.outcome.referenceId !== align.reference.id}
      <p class="hint warn">This result has another reference. Align again to use {align.reference.name}.</p>
    {/if}
    <Plot title="Drift, px" series={drift} format={(value) => fixed(value, 1)} {marked} {onpick} />
    {#if scores.some((score) => score !== null)}
      <Plot
        title="Score, %"
        series={[{ label: '', values: scores }]}
        range={[0, 100]}
        format={(value) => fixed(value, 0)}
        {marked}
        {onpick}
      />
    {/if}
  </Section>

  <Section title="Error by iteration" open={false}>
    {#if errors.length > 1}
      <Plot title="RMS difference, coarse to fine" series={[{ label: '', values: errors }]} />
      <p class="hint">It steps up at each finer level, which holds more detail and noise.</p>
    {:else}
      <p class="hint">This frame took no steps.</p>
    {/if}
  </Section>

  <History tool={align}>
    <button onclick={() => align.reuseSettings()} title="Set up the next run as this one was">
      Reuse its settings
    </button>
  </History>
{/if}
<TransferPanel {align} />
