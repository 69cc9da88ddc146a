<!--
  @component
  Takes a new name, when Enter is pressed or the focus leaves. Escape, or an empty name, ends it with none.
-->
<script lang="ts">
  interface Props {
    label: string;
    value: string;
    maxlength: number | null;
    onend: (name: string | undefined) => unknown;
  }

  const { label, value, maxlength, onend }: Props = $props();

  function onkeydown({ key, currentTarget }: KeyboardEvent & { currentTarget: HTMLInputElement }): void {
    if (key === 'Escape') currentTarget.value = '';
    if (key === 'Escape' || key === 'Enter') currentTarget.blur();
  }
</script>

<input
  type="text"
  aria-label={label}
  {value}
  {maxlength}
  {onkeydown}
  onblur={({ currentTarget }) => onend(currentTarget.value.trim() || undefined)}
  {@attach (input) => input.select()}
/>
