<script lang="ts">
  import { fixed } from '../state/format.ts';
  import Plot from './Plot.svelte';

  const { by, values }: { by: string; values: number[] } = $props();
</script>

{#if values.length > 1}
  <Plot title="Energy by {by}" series={[{ label: 'Energy', values }]} format={(value) => fixed(value, 0)} />
{/if}
