<script lang="ts">
  import { Pencil, Plus, X } from '@lucide/svelte';
  import type { Label } from '../../../db/labels.ts';
  import { label as labelSchema } from '../../../main/tools/segment/api.ts';
  import { BACKGROUND } from '../../../native-worker/tools/segment/api/segment.ts';
  import { withKey } from '../../state/keys.ts';
  import IconButton from '../../ui/IconButton.svelte';
  import RenameField from '../../ui/RenameField.svelte';
  import Section from '../../ui/Section.svelte';
  import type { Editor } from './editor.svelte.ts';
  import type { Pen } from './pen.svelte.ts';

  const { editor, pen }: { editor: Editor; pen: Pen } = $props();

  let renaming = $state<number>();

  async function add(): Promise<void> {
    pen.label = renaming = (await editor.addLabel()).value;
  }

  async function rename(label: Label, name?: string): Promise<void> {
    renaming = undefined;
    if (name) await editor.saveLabel({ ...label, name });
  }
</script>

<Section title="Labels">
  <ul aria-label="Labels">
    {#each editor.labels as label, index (label.value)}
      {@const key = index < 10 ? String(index) : undefined}
      <li class="row item" class:chosen={pen.label === label.value}>
        <input
          type="color"
          aria-label="Colour of {label.name}"
          value={label.colour}
          onchange={({ currentTarget }) => editor.saveLabel({ ...label, colour: currentTarget.value })}
        />
        {#if renaming === label.value}
          <RenameField
            label="Label name"
            maxlength={labelSchema.shape.name.maxLength}
            value={label.name}
            onend={(name) => rename(label, name)}
          />
        {:else}
          <button
            class="grow name"
            aria-pressed={pen.label === label.value}
            title={withKey(label.name, key)}
            onclick={() => (pen.label = label.value)}
            ondblclick={() => (renaming = label.value)}
          >
            <span class="truncate">{label.name}</span>
          </button>
          <span class="actions">
            <IconButton icon={Pencil} label="Rename {label.name}" onclick={() => (renaming = label.value)} />
            {#if label.value !== BACKGROUND && editor.labels.length > 2}
              <IconButton icon={X} label="Remove {label.name}" onclick={() => editor.removeLabel(label.value)} />
            {/if}
          </span>
          <span class="hint number">{key}</span>
        {/if}
      </li>
    {/each}
  </ul>
  <button onclick={add}><Plus />Add label</button>
</Section>

<style>
  ul {
    max-height: 270px;
    overflow-y: auto;
  }

  li {
    height: 30px;
    padding: 0 10px 0 8px;
  }

  [type='color'] {
    flex: none;
    width: 14px;
    height: 14px;
    padding: 0;
    background: none;
    cursor: pointer;
  }

  [type='color']::-webkit-color-swatch-wrapper {
    padding: 0;
  }

  [type='color']::-webkit-color-swatch {
    border: 0;
    border-radius: 4px;
  }

  .name,
  .name:hover:enabled {
    justify-content: start;
    padding: 0;
    background: none;
  }

  .actions {
    display: flex;
  }

  li:not(:hover, :focus-within) .actions {
    opacity: 0;
  }
</style>
