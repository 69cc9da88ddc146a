<script lang="ts">
  import { Eraser, EyeOff, Redo2, ScanFace, Trash2, Undo2 } from '@lucide/svelte';
  import { NO_MARKING } from '../../../main/tools/landmarks/api.ts';
  import { count, fixed } from '../../state/format.ts';
  import { withKey } from '../../state/keys.ts';
  import IconButton from '../../ui/IconButton.svelte';
  import Plot from '../../ui/Plot.svelte';
  import Section from '../../ui/Section.svelte';
  import { isHidden } from './edits.ts';
  import type { LandmarksState } from './landmarks-state.svelte.ts';
  import { VERDICTS } from './verdicts.ts';

  const { landmarks }: { landmarks: LandmarksState } = $props();

  const { editor } = $derived(landmarks);
  const { draft, marking, selected, image } = $derived(editor);
  const { points, fit } = $derived(marking);
  const hiddenCount = $derived(points.filter((_, index) => isHidden(marking, index)).length);
</script>

<Section title="This photograph">
  {#if fit}
    {@const { label, tone } = VERDICTS[fit.verdict]}
    <p><strong class={tone}>{label}.</strong> {fit.reason}</p>
  {/if}
  <div class="row">
    <span class="grow number">{count(points.length, 'point')}{hiddenCount > 0 ? `, ${hiddenCount} hidden` : ''}</span>
    <IconButton icon={Undo2} label="Undo" key="CmdOrCtrl+Z" disabled={!draft?.canUndo} onclick={editor.undo} />
    <IconButton icon={Redo2} label="Redo" key="CmdOrCtrl+Shift+Z" disabled={!draft?.canRedo} onclick={editor.redo} />
    <IconButton
      icon={Eraser}
      label="Clear the points"
      disabled={points.length === 0}
      onclick={() => editor.save(NO_MARKING)}
    />
    <IconButton
      icon={ScanFace}
      label="Fit this photograph"
      disabled={!landmarks.canFit || image.excluded}
      onclick={() => landmarks.fit(landmarks.shownId, { imageId: image.id })}
    />
  </div>
  {#if selected !== undefined}
    {@const at = points[selected]}
    <div class="row">
      <span class="grow number">
        Point {selected + 1}
        <span class="hint">{at ? `at ${fixed(at[0], 1)}, ${fixed(at[1], 1)}` : 'not placed'}</span>
      </span>
      <IconButton
        icon={EyeOff}
        label="Hidden"
        key="H"
        aria-pressed={isHidden(marking, selected)}
        disabled={!at}
        onclick={() => editor.toggleHidden()}
      />
      <IconButton icon={Trash2} label="Remove the point" key="Backspace" onclick={() => editor.remove()} />
    </div>
  {/if}
  {#if points.length > 0}
    <label class="row" title={withKey('Learn from these points, and never move them', 'Y')}>
      <input type="checkbox" checked={marking.example} onchange={() => editor.toggleExample()} />
      Use as an example
    </label>
  {/if}
  {#if fit && !marking.example}<p class="hint">Drag any point that is wrong, then train again.</p>{/if}
</Section>

{#if fit && fit.errors.length > 1}
  <Section title="Convergence" open={false}>
    <Plot title="Error by iteration" series={[{ label: 'Error', values: fit.errors }]} />
  </Section>
{/if}
