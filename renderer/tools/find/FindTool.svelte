<script lang="ts">
  import { Flame } from '@lucide/svelte';
  import type { ImageInfo } from '../../../main/projects/overview.ts';
  import { keptMatches } from '../../../main/tools/find/api.ts';
  import { findOptions } from '../../../native-worker/tools/find/api/find.ts';
  import ToolLayout from '../../shell/ToolLayout.svelte';
  import { useCommands } from '../../state/commands.svelte.ts';
  import type { ToolProps } from '../../state/tool.svelte.ts';
  import type { Badge } from '../../state/workspace.svelte.ts';
  import Advanced from '../../ui/Advanced.svelte';
  import History from '../../ui/History.svelte';
  import Toggle from '../../ui/Toggle.svelte';
  import { FindState } from './find-state.svelte.ts';
  import FindExport from './FindExport.svelte';
  import MatchesPanel from './MatchesPanel.svelte';
  import SetupPanel from './SetupPanel.svelte';
  import Stage from './Stage.svelte';

  const props: ToolProps = $props();

  const find = new FindState(() => props);
  const { workspace } = find;
  const heat = workspace.remembered('find/heat', true);
  const { setup, result } = $derived(find);
  const kept = $derived(keptMatches(find.matches));

  function badgeOf(image: ImageInfo): Badge | undefined {
    const searched = find.searchOf(image);
    if (!searched) return undefined;
    if (searched.error) return { label: 'Failed', tone: 'bad' };
    const { length } = kept.filter(({ imageId }) => imageId === image.id);
    return length > 0
      ? { label: 'Found', tone: 'good', figure: String(length) }
      : { label: 'Not found', tone: 'muted' };
  }

  const hasSelection = (): boolean => Boolean(find.selected);

  useCommands('Find', [
    { title: 'Search', keys: ['Enter'], run: () => find.run(), enabled: () => find.canRun },
    { title: 'Previous Match', keys: ['['], run: () => find.step(-1) },
    { title: 'Next Match', keys: [']'], run: () => find.step(1) },
    { title: 'Accept the Match', keys: ['Y'], run: () => find.decide('accepted'), enabled: hasSelection },
    { title: 'Reject the Match', keys: ['N'], run: () => find.decide('rejected'), enabled: hasSelection },
  ]);
</script>

<ToolLayout {workspace} {badgeOf}>
  {#snippet stage()}<Stage {find} showsHeat={heat.value} />{/snippet}

  {#snippet controls()}
    <Toggle label="Heat map" icon={Flame} key="H" help="Show the scores" bind:on={heat.value} disabled={!result} />
  {/snippet}

  {#snippet panel()}
    {#if find.isLoaded}
      <SetupPanel {find} />
      <Advanced schema={findOptions} bind:values={() => setup.options, (options) => find.change({ options })} />
      {#if result}
        {@const { template, options } = result.recipe}
        {#key result.id}<MatchesPanel {find} {result} />{/key}
        <History tool={find} open={false}>
          <button title="Set up the next search as this one was" onclick={() => find.change({ template, options })}>
            Reuse its settings
          </button>
        </History>
      {/if}
    {/if}
  {/snippet}

  {#snippet exportDialog()}<FindExport {find} />{/snippet}
</ToolLayout>
