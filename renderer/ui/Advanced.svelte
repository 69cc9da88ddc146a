<!--
  @component
  The folded section of a tool's options, which can be reset. Any children come before the form.
-->
<script lang="ts">
  import type { ComponentProps, Snippet } from 'svelte';
  import OptionsForm from './OptionsForm.svelte';
  import Section from './Section.svelte';

  type Props = ComponentProps<typeof OptionsForm> & { changed?: number; children?: Snippet };

  let { values = $bindable(), changed, children, ...form }: Props = $props();
</script>

<Section title={changed ? `Advanced · ${changed} changed` : 'Advanced'} open={false}>
  {@render children?.()}
  <OptionsForm {...form} bind:values />
  <button disabled={Object.keys(values).length === 0} onclick={() => (values = {})}>Reset to defaults</button>
</Section>
