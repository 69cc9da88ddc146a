<!--
  @component
  A switch under the viewer, which binds its own key. Where the bar is narrow, it shows only its icon.
-->
<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import { untrack } from 'svelte';
  import { useCommands } from '../state/commands.svelte.ts';
  import { withKey } from '../state/keys.ts';

  interface Props {
    label: string;
    icon: LucideIcon;
    key: string;
    help?: string;
    on: boolean;
    disabled?: boolean;
  }

  let { label, icon: Icon, key, help = label, on = $bindable(), disabled = false }: Props = $props();

  const run = (): boolean => (on = !on);
  useCommands('View', [untrack(() => ({ title: label, keys: [key], run, enabled: () => !disabled }))]);
</script>

<button
  class="quiet"
  aria-label={label}
  aria-pressed={on && !disabled}
  title={withKey(help, key)}
  {disabled}
  onclick={run}
>
  <Icon /><span>{label}</span>
</button>

<style>
  button {
    padding: 0 7px;
  }

  @container (width < 810px) {
    span {
      display: none;
    }
  }
</style>
