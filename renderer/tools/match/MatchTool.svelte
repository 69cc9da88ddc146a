<script lang="ts">
  import type { ImageInfo } from '../../../main/projects/overview.ts';
  import { MATCH_OPTIONS } from '../../../main/tools/match/api.ts';
  import ToolLayout from '../../shell/ToolLayout.svelte';
  import { choiceCommands, useCommands } from '../../state/commands.svelte.ts';
  import type { ToolProps } from '../../state/tool.svelte.ts';
  import type { Badge } from '../../state/workspace.svelte.ts';
  import Advanced from '../../ui/Advanced.svelte';
  import { styleCommand } from '../segment/choices.ts';
  import DrawPanel from '../segment/DrawPanel.svelte';
  import LabelsPanel from '../segment/LabelsPanel.svelte';
  import { PAIR_VIEWS } from './choices.ts';
  import Drawing from './Drawing.svelte';
  import { MatchState } from './match-state.svelte.ts';
  import MatchExport from './MatchExport.svelte';
  import { Pairing } from './pairing.svelte.ts';
  import PairPanel from './PairPanel.svelte';
  import PairStage from './PairStage.svelte';
  import { SetReview } from './review.svelte.ts';
  import SetPanel from './SetPanel.svelte';
  import SetStage from './SetStage.svelte';
  import SetupPanel from './SetupPanel.svelte';
  import { STATUSES } from './statuses.ts';
  import ViewControls from './ViewControls.svelte';

  const props: ToolProps = $props();

  const match = new MatchState(() => props);
  const [review, pairing] = [new SetReview(match), new Pairing(match)];
  const isPair = $derived(match.mode === 'pair');
  const runner = $derived(isPair ? pairing : review);

  function badgeOf(image: ImageInfo): Badge | undefined {
    if (!isPair) return review.statusOf(image);
    const last = pairing.history.find(({ recipe }) => recipe.images.some(({ id }) => id === image.id));
    return last && STATUSES[last.outcome.verdict];
  }

  const isReviewing = (): boolean => !isPair && !match.isDrawing;
  const canAccept = (): boolean => !isPair && review.canAccept;

  useCommands('Match', [
    { title: 'Carry, Find or Match', keys: ['M'], run: () => runner.run(), enabled: () => runner.canRun },
    { title: 'Accept the Mask', keys: ['Y', 'Enter'], run: () => review.accept(), enabled: canAccept },
    {
      title: 'Correct the Mask',
      keys: ['C'],
      run: () => (isPair ? (match.drawingOn = match.image.id) : review.correct()),
      enabled: () => !match.running,
    },
    { title: 'Next to Check', keys: ['N'], run: () => review.goOn(), enabled: () => !isPair },
    {
      title: 'All Photographs or One',
      keys: ['G'],
      run: () => (review.layout = review.layout === 'sheet' ? 'single' : 'sheet'),
      enabled: isReviewing,
    },
    styleCommand(match.view),
    ...choiceCommands(
      PAIR_VIEWS,
      (view) => (pairing.view = view),
      () => isPair,
    ),
  ]);
</script>

<ToolLayout workspace={match.workspace} {badgeOf}>
  {#snippet stage()}
    {#if match.isDrawing}<Drawing {match} {review} />
    {:else if isPair}<PairStage {match} {pairing} />
    {:else}<SetStage {match} {review} />{/if}
  {/snippet}

  {#snippet controls()}<ViewControls {match} {review} {pairing} />{/snippet}

  {#snippet panel()}
    {#if match.isReady}
      <SetupPanel {match} {review} {pairing} />
      {#if match.drawing}
        {@const { editor, pen } = match.drawing}
        <DrawPanel
          {editor}
          {pen}
          title="Draw"
          onfinish={() => (isPair ? (match.drawingOn = undefined) : review.accept())}
        />
        {#if !isPair}<LabelsPanel {editor} {pen} />{/if}
      {/if}
      {#if isPair}<PairPanel {match} {pairing} />{:else}<SetPanel {match} {review} />{/if}
      <Advanced
        schema={MATCH_OPTIONS[match.mode]}
        except={match.options.method === 'sdp' ? [] : ['rank']}
        bind:values={() => match.options, (options) => match.setOptions(options)}
      />
    {/if}
  {/snippet}

  {#snippet exportDialog()}<MatchExport {match} {review} result={runner.result} />{/snippet}
</ToolLayout>
