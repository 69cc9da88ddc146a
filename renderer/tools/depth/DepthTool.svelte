<script lang="ts">
  import type { ImageInfo } from '../../../main/projects/overview.ts';
  import ToolLayout from '../../shell/ToolLayout.svelte';
  import { choiceCommands, useCommands } from '../../state/commands.svelte.ts';
  import type { ToolProps } from '../../state/tool.svelte.ts';
  import type { Badge } from '../../state/workspace.svelte.ts';
  import Segmented from '../../ui/Segmented.svelte';
  import { DepthState } from './depth-state.svelte.ts';
  import DepthExport from './DepthExport.svelte';
  import { LOOKS } from './looks.ts';
  import ResultPanel from './ResultPanel.svelte';
  import SetupPanel from './SetupPanel.svelte';
  import Stage from './Stage.svelte';

  const props: ToolProps = $props();

  const depth = new DepthState(() => props);
  const looks = $derived(LOOKS.map((look) => ({ ...look, disabled: !depth.allows(look.value) })));

  function badgeOf(image: ImageInfo): Badge | undefined {
    const [newest] = depth.resultsOf(image);
    return newest && { label: newest.outcome.kind === 'motion' ? 'Motion' : 'Depth', tone: 'good' };
  }

  useCommands('Depth', [
    { title: 'Find Depth', keys: ['Enter'], run: () => depth.run(), enabled: () => depth.canRun },
    ...choiceCommands(
      LOOKS,
      (look) => (depth.look = look),
      (look) => depth.allows(look),
    ),
  ]);
</script>

<ToolLayout workspace={depth.workspace} {badgeOf}>
  {#snippet stage()}<Stage {depth} />{/snippet}

  {#snippet controls()}
    <div aria-busy={depth.isLoading}>
      {#if depth.map}<Segmented label="Show" segments={looks} bind:value={depth.look} compact />{/if}
    </div>
  {/snippet}

  {#snippet panel()}
    {#if depth.isLoaded}
      <SetupPanel {depth} />
      {#if depth.result}<ResultPanel {depth} result={depth.result} />{/if}
    {/if}
  {/snippet}

  {#snippet exportDialog()}<DepthExport {depth} />{/snippet}
</ToolLayout>
