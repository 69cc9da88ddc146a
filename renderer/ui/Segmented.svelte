<script lang="ts" module>
  import type { LucideIcon } from '@lucide/svelte';

  export interface Segment<Value> {
    value: Value;
    label: string;
    icon?: LucideIcon;
    /** The shortcut that the tooltip teaches. It is not bound here. */
    key?: string;
    disabled?: boolean;
  }
</script>

<script lang="ts" generics="Value extends string">
  import { withKey } from '../state/keys.ts';

  interface Props {
    label: string;
    segments: Segment<Value>[];
    value: Value;
    /** Show only the icon of segments that are not chosen. */
    compact?: boolean;
  }

  let { label, segments, value = $bindable(), compact = false }: Props = $props();
</script>

<div role="group" aria-label={label}>
  {#each segments as segment (segment.value)}
    {@const chosen = segment.value === value}
    <button
      type="button"
      aria-label={segment.label}
      aria-pressed={chosen}
      title={withKey(segment.label, segment.key)}
      disabled={segment.disabled}
      onclick={() => (value = segment.value)}
    >
      {#if segment.icon}<segment.icon />{/if}
      {#if !compact || chosen}{segment.label}{/if}
    </button>
  {/each}
</div>

<style>
  div {
    display: flex;
    gap: 1px;
    padding: 2px;
    border-radius: calc(var(--radius) + 1px);
    background: var(--inset);
    box-shadow: inset 0 0 0 1px var(--line);
  }

  button {
    flex: auto;
    min-height: 24px;
    padding: 0 9px;
    border-radius: calc(var(--radius) - 1px);
    background: none;
    color: var(--muted);
  }

  button[aria-pressed='true'] {
    background: var(--control-hover);
    color: var(--text);
  }

  button[aria-pressed='false']:hover:enabled {
    background: none;
    color: var(--text);
  }
</style>
