<!--
  @component
  Chooses, saves and deletes a tool's export presets. The one on show is whichever matches the dialog's settings.
-->
<script lang="ts">
  import { BookmarkPlus, Trash2 } from '@lucide/svelte';
  import type { OptionValues } from '../../main/api/options.ts';
  import type { Preset } from '../../main/api/presets.ts';
  import { call } from '../state/bridge.ts';
  import IconButton from '../ui/IconButton.svelte';

  interface Props {
    tool: string;
    options: OptionValues;
    pattern: string;
    canSave: boolean;
  }

  let { tool, options = $bindable(), pattern = $bindable(), canSave }: Props = $props();

  const id = $props.id();
  let presets = $state.raw<Preset[]>([]);
  let chosenName = $state<string>();
  let newName = $state<string>();
  let refusal = $state<string>();

  const fingerprint = (values: OptionValues): string => JSON.stringify(Object.entries(values).sort());
  const matching = $derived(
    presets.filter((preset) => preset.pattern === pattern && fingerprint(preset.options) === fingerprint(options)),
  );
  const current = $derived(matching.find(({ name }) => name === chosenName) ?? matching.at(-1));

  async function load(): Promise<void> {
    presets = await call('export.presets', tool);
  }
  $effect(() => void load());

  function choose(name: string): void {
    const preset = presets.find((each) => each.name === name);
    if (preset) [chosenName, options, pattern] = [name, preset.options, preset.pattern];
  }

  async function save(): Promise<void> {
    const name = newName?.trim();
    if (!name) return;
    try {
      await call('export.savePreset', { tool, preset: { name, options: $state.snapshot(options), pattern } });
    } catch (error) {
      // A notice would be behind the dialog.
      refusal = (error as Error).message;
      return;
    }
    [chosenName, newName, refusal] = [name, undefined, undefined];
    await load();
  }

  /** Enter and Escape belong to the name while it is being typed, not to the dialog. */
  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'Enter') void save();
    else if (event.key === 'Escape') [newName, refusal] = [undefined, undefined];
    else return;
    event.preventDefault();
  }

  const remove = () => current && call('export.removePreset', { tool, name: current.name }).then(load);
</script>

<div class="field">
  <label for={id}>{newName === undefined ? 'Preset' : 'Preset name'}</label>
  <div class="row">
    {#if newName === undefined}
      <select {id} value={current?.name ?? ''} onchange={({ currentTarget }) => choose(currentTarget.value)}>
        {#if !current}<option value="">Custom</option>{/if}
        {#each presets as { name } (name)}<option value={name}>{name}</option>{/each}
      </select>
      <IconButton icon={BookmarkPlus} label="Save as a preset" disabled={!canSave} onclick={() => (newName = '')} />
      <IconButton icon={Trash2} label="Delete this preset" disabled={!current || current.builtIn} onclick={remove} />
    {:else}
      <input {id} type="text" maxlength="60" bind:value={newName} {onkeydown} {@attach (input) => input.focus()} />
      <button type="button" disabled={!newName.trim() || !canSave} onclick={save}>Save</button>
    {/if}
  </div>
  {#if refusal}<p class="hint bad">{refusal}</p>{/if}
</div>

<style>
  p {
    grid-column: 2;
  }
</style>
