<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';
  import { withKey } from '../state/keys.ts';

  interface Props extends HTMLButtonAttributes {
    icon: LucideIcon;
    label: string;
    /** The shortcut that the tooltip teaches. It is not bound here. */
    key?: string;
  }

  const { icon: Icon, label, key, ...button }: Props = $props();
</script>

<button type="button" class="quiet icon" aria-label={label} title={withKey(label, key)} {...button}><Icon /></button>
