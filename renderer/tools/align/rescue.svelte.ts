import type { ImageInfo } from '../../../main/projects/overview.ts';
import type { Hint } from '../../../main/tools/align/api.ts';
import {
  centreOf,
  compose,
  type Matrix3,
  type Point,
  scaling,
  translation,
} from '../../../native-worker/api/geometry.ts';
import { UndoStack } from '../../state/undo.svelte.ts';

export type Side = 'reference' | 'frame';

interface HandPlacement extends Record<Side, Point[]> {
  matrix: Matrix3;
}

/** Puts the frame over the middle of the reference, just covering it. */
function centred(reference: ImageInfo, frame: ImageInfo): Matrix3 {
  const [x, y] = centreOf(reference);
  const scale = Math.min(frame.width / reference.width, frame.height / reference.height);
  return compose(translation(...centreOf(frame)), scaling(scale), translation(-x, -y));
}

/** One frame being placed by hand, by dragging it or by matching points, with undo. */
export class Rescue {
  method = $state<'drag' | 'points'>('drag');
  opacity = $state(0.5);
  draft: HandPlacement;
  readonly steps = new UndoStack(
    () => this.draft,
    (draft) => (this.draft = draft),
  );

  /** The nth point of one side matches the nth of the other. */
  readonly pairs = $derived.by(() => {
    const { reference, frame } = this.draft;
    return reference.slice(0, frame.length).map((point, index) => ({ reference: point, frame: frame[index] }));
  });

  readonly hint: Hint | undefined = $derived.by(() => {
    if (this.method === 'drag') return { start: this.draft.matrix };
    return this.pairs.length > 0 ? { pairs: this.pairs } : undefined;
  });

  constructor(
    readonly reference: ImageInfo,
    readonly image: ImageInfo,
    matrix = centred(reference, image),
  ) {
    this.draft = $state.raw({ matrix, reference: [], frame: [] });
  }

  change(changes: Partial<HandPlacement>): void {
    this.draft = { ...this.draft, ...changes };
  }

  reset(): void {
    this.steps.checkpoint();
    this.change(
      this.method === 'drag' ? { matrix: centred(this.reference, this.image) } : { reference: [], frame: [] },
    );
  }
}
