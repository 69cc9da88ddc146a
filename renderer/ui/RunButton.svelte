<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { Snippet } from 'svelte';
  import { withKey } from '../state/keys.ts';

  interface Props {
    tool: { canRun: boolean; run(): unknown };
    icon: LucideIcon;
    help: string;
    key?: string;
    children: Snippet;
  }

  const { tool, icon: Icon, help, key = 'Enter', children }: Props = $props();
</script>

<button class="primary large" disabled={!tool.canRun} title={withKey(help, key)} onclick={() => tool.run()}>
  <Icon />{@render children()}
</button>
