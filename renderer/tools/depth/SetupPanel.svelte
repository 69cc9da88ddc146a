<script lang="ts">
  import { Mountain } from '@lucide/svelte';
  import type { OptionValues } from '../../../main/api/options.ts';
  import { depthSettings, MAX_VIEWS, optionsOf } from '../../../native-worker/tools/depth/api/depth.ts';
  import Advanced from '../../ui/Advanced.svelte';
  import RunButton from '../../ui/RunButton.svelte';
  import Section from '../../ui/Section.svelte';
  import type { DepthState } from './depth-state.svelte.ts';

  const { depth }: { depth: DepthState } = $props();

  const ROW = 0;
  const ONLY_FOR_DEPTH = ['minDisparity', 'maxDisparity', 'rectify', 'order', 'focal'];

  const { image, setup, views, options, method } = $derived(depth);
  const others = $derived(depth.inUse.filter(({ id }) => id !== image.id));
  const hidden = $derived([
    'motion',
    ...(options.motion ? ONLY_FOR_DEPTH : ['maxMotion']),
    ...(setup.row ? ['method'] : ['pairs']),
  ]);
  const setOptions = (values: OptionValues): void => depth.change({ options: values });
  const pairWith = (id: number): void => depth.change(id === ROW ? { row: true } : { row: false, otherId: id });

  /** Each has its own methods and priors. */
  const setMotion = (motion: boolean): void =>
    setOptions({ ...setup.options, motion: motion || undefined, method: undefined, prior: undefined });
</script>

<Section title="Depth">
  {#if others.length === 0}
    <p class="hint warn">
      Add a second photograph of the scene to this set. Take it a step to the side of the first, facing the same way.
    </p>
  {:else}
    <label class="field">
      <span>Pair with</span>
      <select bind:value={() => (setup.row ? ROW : views[1].id), pairWith}>
        {#each others as { id, name } (id)}<option value={id}>{name}</option>{/each}
        {#if others.length > 1 || setup.row}<option value={ROW}>All, as a rectified row</option>{/if}
      </select>
    </label>
    {#if setup.row}
      <p class="hint" class:warn={views.length === 0}>
        A row has up to {MAX_VIEWS} views at equal steps, in the order of the filmstrip.
      </p>
    {:else}
      <label class="field">
        <span>Find</span>
        <select bind:value={() => options.motion, setMotion}>
          <option value={false}>Depth</option>
          <option value={true}>Motion</option>
        </select>
      </label>
    {/if}
  {/if}
  <RunButton tool={depth} icon={Mountain} help="Solve for the photograph in view">
    {depth.running ? 'Solving…' : options.motion ? 'Find motion' : 'Find depth'}
  </RunButton>
</Section>

<Advanced
  schema={depthSettings}
  only={optionsOf(method)}
  except={hidden}
  bind:values={() => setup.options, setOptions}
/>
