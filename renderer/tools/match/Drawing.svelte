<!--
  @component
  Segment's editor on the chosen photograph. The panel finds its pen in `match.drawing`.
-->
<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import { Editor } from '../segment/editor.svelte.ts';
  import Stage from '../segment/Stage.svelte';
  import { usePen } from '../segment/use-pen.svelte.ts';
  import type { MatchState } from './match-state.svelte.ts';
  import type { SetReview } from './review.svelte.ts';

  const { match, review }: { match: MatchState; review: SetReview } = $props();

  const editor = new Editor(() => match);
  const pen = usePen(editor, 'Drawing', [
    { title: 'Stop Drawing', keys: ['Esc'], run: () => (match.drawingOn = undefined) },
  ]);
  const standing = $derived(`${editor.draft?.imageId} ${editor.draft?.edits.length === 0} ${editor.draft?.finished}`);

  onMount(() => {
    match.drawing = { editor, pen };
    return () => {
      match.drawing = undefined;
      void match.reload();
    };
  });

  // A first mark makes a mask the user's own, and undoing it gives the mask back.
  $effect(() => {
    if (standing && !editor.busy) void untrack(() => match.reload());
  });

  $effect(() => {
    const { draft, labelling } = editor;
    if (draft && labelling) untrack(() => review.noteOwn(draft.imageId, labelling.labels));
  });
</script>

<Stage {editor} {pen} view={{ ...match.view, marks: true, doubt: false }} />
