<script lang="ts">
  import { Flame } from '@lucide/svelte';
  import { keptMatches } from '../../../main/tools/find/api.ts';
  import type { ImageInfo } from '../../../main/projects/overview.ts';
  import { findOptions } from '../../../native-worker/tools/find/api/find.ts';
  import ToolLayout from '../../shell/ToolLayout.svelte';
  import { useCommands } from '../../state/commands.svelte.ts';
  import { withKey } from '../../state/keys.ts';
  import type { Badge } from '../../state/workspace.svelte.ts';
  import History from '../../ui/History.svelte';
  import OptionsForm from '../../ui/OptionsForm.svelte';
  import Section from '../../ui/Section.svelte';
  import type { ToolProps } from '../index.ts';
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
    { title: 'Show the Heat Map', keys: ['H'], run: () => (heat.value = !heat.value) },
  ]);
</script>

<ToolLayout {workspace} {badgeOf}>
  {#snippet stage()}
    <Stage {find} showsHeat={heat.value} />
  {/snippet}

  {#snippet controls()}
    <button
      class="quiet"
      aria-pressed={heat.value}
      disabled={!result}
      title={withKey('Show the scores', 'H')}
      onclick={() => (heat.value = !heat.value)}
    >
      <Flame />Heat map
    </button>
  {/snippet}

  {#snippet panel()}
    {#if find.isLoaded}
      <SetupPanel {find} />
      <Section title="Advanced" open={false}>
        <OptionsForm schema={findOptions} bind:values={() => setup.options, (options) => find.change({ options })} />
        <button disabled={Object.keys(setup.options).length === 0} onclick={() => find.change({ options: {} })}>
          Reset to defaults
        </button>
      </Section>
      {#if result}
        {#key result.id}<MatchesPanel {find} {result} />{/key}
        <Section title="History" open={false}>
          <History results={find.history} shownId={result.id} onshow={(id) => find.show(id)} />
          <button
            title="Set up the next search as this one was"
            onclick={() => find.change({ template: result.recipe.template, options: result.recipe.options })}
          >
            Reuse its settings
          </button>
        </Section>
      {/if}
    {/if}
  {/snippet}

  {#snippet exportDialog()}
    <FindExport {find} />
  {/snippet}
</ToolLayout>
