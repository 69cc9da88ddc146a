<script lang="ts">
  import type { CommandLabel } from '../../main/api/commands.ts';
  import { commands } from '../state/commands.svelte.ts';
  import { keyLabel } from '../state/keys.ts';
  import Dialog from '../ui/Dialog.svelte';

  const { onclose }: { onclose: () => void } = $props();

  const POINTER: CommandLabel[] = [
    { title: 'Pan with Any Tool', keys: ['Space+Drag'] },
    { title: 'Zoom', keys: ['Wheel'] },
  ];

  const groups = $derived([...commands.groups.toReversed(), { title: 'View', commands: POINTER }]);
  const titles = $derived([...new Set(groups.map(({ title }) => title))]);
  const inSentenceCase = (title: string): string => title[0] + title.slice(1).replace('…', '').toLowerCase();
  const listedUnder = (heading: string): CommandLabel[] =>
    groups.flatMap((group) => (group.title === heading ? group.commands : [])).filter(({ keys }) => keys);
</script>

<Dialog title="Keyboard shortcuts" width={760} {onclose}>
  <div class="columns">
    {#each titles as heading (heading)}
      <section>
        <h3 class="caption">{heading}</h3>
        {#each listedUnder(heading) as { title, keys }, index (index)}
          <p class="row">
            <span class="grow">{inSentenceCase(title)}</span>
            {#each keys ?? [] as key (key)}<kbd>{keyLabel(key)}</kbd>{/each}
          </p>
        {/each}
      </section>
    {/each}
  </div>
</Dialog>

<style>
  .columns {
    columns: 2;
    column-gap: 40px;
  }

  section {
    padding-bottom: 16px;
    break-inside: avoid;
  }

  p {
    gap: 4px;
    height: 25px;
  }
</style>
