<script lang="ts">
  import { FileImage, ScanSearch } from '@lucide/svelte';
  import type { FindSetup } from '../../../main/tools/find/api.ts';
  import { count } from '../../state/format.ts';
  import IconButton from '../../ui/IconButton.svelte';
  import RunButton from '../../ui/RunButton.svelte';
  import Section from '../../ui/Section.svelte';
  import Segmented, { type Segment } from '../../ui/Segmented.svelte';
  import type { FindState } from './find-state.svelte.ts';

  const { find }: { find: FindState } = $props();

  const SCOPES: Segment<FindSetup['scope']>[] = [
    { value: 'image', label: 'This one' },
    { value: 'set', label: 'Whole set' },
  ];

  const { template, scope } = $derived(find.setup);
  const description = $derived.by(() => {
    if (!template) return 'None yet';
    if (template.kind === 'file') return template.name;
    return `${template.box.width} × ${template.box.height} in ${find.imageWith(template.imageId)?.name ?? 'a removed photograph'}`;
  });
</script>

<Section title="Find">
  <div class="field">
    <span>Template</span>
    <div class="row">
      <span class="grow truncate" class:hint={!template} title={description}>{description}</span>
      <IconButton icon={FileImage} label="Choose a template file…" onclick={() => find.chooseFile()} />
    </div>
  </div>
  <div class="field">
    <span>Search</span>
    <Segmented label="Search" segments={SCOPES} bind:value={() => scope, (scope) => find.change({ scope })} />
  </div>
  <RunButton tool={find} icon={ScanSearch} help="Search">
    {find.running ? 'Searching…' : `Search ${count(find.targets.length, 'photograph')}`}
  </RunButton>
</Section>
