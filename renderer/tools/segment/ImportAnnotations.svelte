<script lang="ts">
  import Section from '../../ui/Section.svelte';
  import type { Editor } from './editor.svelte.ts';

  const { editor }: { editor: Editor } = $props();
</script>

<Section title="Import annotations" open={false}>
  <p class="hint">
    COCO, labelme, Pascal VOC or label PNGs for this set, taken as they are. Labels are matched by name.
  </p>
  <div class="row">
    <button class="grow" onclick={() => editor.importAnnotations('file')}>From a file…</button>
    <button class="grow" onclick={() => editor.importAnnotations('folder')}>From a folder…</button>
  </div>
</Section>
