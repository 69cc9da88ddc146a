<!--
  @component
  A control for each of an operation's options, made from its schema. `values` holds only what the user has changed.
-->
<script lang="ts">
  import type { z } from 'zod';
  import type { OptionValues } from '../../main/api/options.ts';
  import { describeOptions, type OptionField } from '../../native-worker/api/fields.ts';
  import { labelOf } from '../state/format.ts';

  interface Props {
    schema: z.ZodObject;
    values: OptionValues;
    only?: string[];
    except?: string[];
    /** Leave each option's help to its tooltip. */
    brief?: boolean;
  }

  let { schema, values = $bindable(), only, except = [], brief = false }: Props = $props();

  const prefix = $props.id();
  const fields = $derived(
    describeOptions(schema).filter(({ name }) => (only?.includes(name) ?? true) && !except.includes(name)),
  );

  function change(field: OptionField, value: OptionValues[string]): void {
    const others = Object.entries(values).filter(([name]) => name !== field.name);
    const isDefault = value === undefined || value === field.default;
    values = Object.fromEntries(isDefault ? others : [...others, [field.name, value]]);
  }

  function changeTyped(field: OptionField, input: HTMLInputElement): void {
    if (!input.reportValidity()) return;
    change(field, input.value === '' ? undefined : input.type === 'number' ? input.valueAsNumber : input.value);
  }
</script>

{#each fields as field (field.name)}
  {@const id = `${prefix}-${field.name}`}
  {@const value = values[field.name] ?? field.default}
  {@const help = field.choices?.[String(value)] ?? field.description}
  <div class="field" title={brief ? help : undefined}>
    <label for={id}>{field.title}</label>
    {#if field.type === 'boolean'}
      <input
        {id}
        type="checkbox"
        checked={value === true}
        onchange={({ currentTarget }) => change(field, currentTarget.checked)}
      />
    {:else if field.enum}
      <select
        {id}
        value={value ?? ''}
        onchange={({ currentTarget }) => change(field, currentTarget.value || undefined)}
      >
        {#if field.default === undefined}<option value="">Automatic</option>{/if}
        {#each field.enum as choice (choice)}
          <option value={choice} title={field.choices?.[choice]}>{labelOf(choice)}</option>
        {/each}
      </select>
    {:else}
      <input
        {id}
        type={field.type === 'string' ? 'text' : 'number'}
        min={field.minimum}
        max={field.maximum}
        step={field.type === 'integer' ? 1 : 'any'}
        placeholder={String(field.default ?? 'Automatic')}
        {value}
        onchange={({ currentTarget }) => changeTyped(field, currentTarget)}
      />
    {/if}
    {#if !brief}<p class="hint">{help}</p>{/if}
  </div>
{/each}

<style>
  .field {
    container-type: inline-size;
  }

  input[type='checkbox'] {
    justify-self: start;
    height: 18px;
  }

  p {
    grid-column: 1 / -1;
    margin-bottom: 3px;
  }

  @container (width > 400px) {
    p {
      grid-column: 2;
      margin: 0;
    }

    input[type='checkbox'] {
      grid-area: 1 / 2;
    }

    input[type='checkbox'] + p {
      grid-row: 1;
      margin-left: 22px;
    }
  }
</style>
