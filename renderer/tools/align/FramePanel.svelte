<script lang="ts">
  import { Crosshair, Eye, EyeOff, Move } from '@lucide/svelte';
  import { motionOf } from '../../../native-worker/tools/align/api/motion.ts';
  import { call } from '../../state/bridge.ts';
  import { fixed, labelOf, percent } from '../../state/format.ts';
  import { withKey } from '../../state/keys.ts';
  import IconButton from '../../ui/IconButton.svelte';
  import Section from '../../ui/Section.svelte';
  import type { AlignState } from './align-state.svelte.ts';
  import { VERDICTS } from './verdicts.ts';

  const { align }: { align: AlignState } = $props();

  const { image, result } = $derived(align);
  const frame = $derived(align.frameOf(image));
  const isReference = $derived(image.id === align.shownReference.id);

  const figures = $derived.by(() => {
    if (!result || !frame?.matrix || isReference) return [];
    const { shift, rotation, scale } = motionOf(frame.matrix, result.outcome.size, image);
    const { residual, model, viaId } = frame.evidence ?? {};
    return Object.entries({
      Shift: `${shift.map((value) => fixed(value, Math.hypot(...shift) < 100 ? 1 : 0)).join(', ')} px`,
      Rotation: `${fixed(rotation, 2)}°`,
      Scale: `${fixed(100 * scale, 2)}%`,
      Motion: model && labelOf(model) + (frame.radial ? ', lens' : ''),
      Residual: typeof residual === 'number' && `${fixed(residual, 2)} px`,
      Through: align.imageWith(viaId)?.name,
    }).filter(([, value]) => value);
  });
</script>

<Section title="This frame">
  {#if isReference}
    <p class="row verdict accent"><Crosshair />Reference</p>
    <p class="muted">It stays where it is, and the others move to match it.</p>
  {:else if frame}
    {@const { label, tone, Icon } = VERDICTS[frame.verdict]}
    <p class="row verdict {tone}">
      <Icon /><span class="grow">{label}</span>
      {#if frame.evidence && frame.matrix}
        <span class="number" title="The share of its detail that lines up">{percent(frame.evidence.score)}</span>
      {/if}
    </p>
    <p class="muted reason">{frame.reason}</p>
  {:else}
    <p class="muted">{image.excluded ? 'Excluded from aligning and exporting.' : 'Not aligned yet.'}</p>
  {/if}
  {#if figures.length > 0}
    <dl class="number">
      {#each figures as [name, value] (name)}
        <div>
          <dt class="hint">{name}</dt>
          <dd class="truncate" title={String(value)}>{value}</dd>
        </div>
      {/each}
    </dl>
  {/if}
  <div class="row">
    <button
      class="grow"
      class:primary={frame?.verdict === 'failed'}
      title={withKey('Show where it belongs, then refine', 'M')}
      disabled={!align.canRescue(image)}
      onclick={() => align.startRescue()}
    >
      <Move />Place by hand…
    </button>
    <IconButton
      icon={Crosshair}
      label="Use as reference"
      key="R"
      disabled={image.id === align.reference.id || image.excluded}
      onclick={() => align.chooseReference(image)}
    />
    <IconButton
      icon={image.excluded ? Eye : EyeOff}
      label={image.excluded ? 'Include' : 'Exclude'}
      key="Shift+X"
      onclick={() => call('photos.exclude', { imageId: image.id, excluded: !image.excluded })}
    />
  </div>
  {#if align.setup.hints[image.id]}
    <p class="row hint">
      <span class="grow">Aligning again starts from your placement.</span>
      <button class="quiet" onclick={() => align.forgetHint(image.id)}>Forget</button>
    </p>
  {/if}
</Section>

<style>
  .verdict {
    font-size: 13.5px;
    font-weight: 600;
  }

  .verdict + p {
    margin-top: -5px;
  }

  .reason {
    overflow-wrap: anywhere;
    user-select: text;
  }

  .reason::first-letter {
    text-transform: uppercase;
  }

  dl {
    display: grid;
    grid-template-columns: minmax(0, 1.75fr) repeat(2, minmax(0, 1fr));
    gap: 6px 8px;
    padding: 8px 10px;
    border-radius: var(--radius);
    background: var(--inset);
    user-select: text;
  }
</style>
