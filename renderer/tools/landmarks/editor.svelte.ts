import {
  type Marking,
  type MarkingDraft,
  type MarkingSummary,
  NO_MARKING,
  summarise,
} from '../../../main/tools/landmarks/api.ts';
import type { Box, Point } from '../../../native-worker/api/geometry.ts';
import { MOST_POINTS } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
import { call } from '../../state/bridge.ts';
import { onInterim } from '../../state/interim.ts';
import { SetState, type ToolProps } from '../../state/tool.svelte.ts';
import { stretchedOver, withAdded, withHiddenToggled, withMoved, withRemoved } from './edits.ts';

/** The points of the photograph in view, and what the filmstrip shows of the others. Every edit is saved at once. */
export class PointEditor extends SetState {
  summaries = $state.raw<MarkingSummary[]>([]);
  /** The points while they are being dragged. */
  dragged = $state.raw<Marking>();
  private loaded = $state.raw<MarkingDraft>();
  private chosen = $state<number>();
  /** Counts requests, so that the answer to an old one can't replace a later edit. */
  private turn = 0;

  readonly draft = $derived(this.loaded?.imageId === this.image.id ? this.loaded : undefined);
  readonly marking = $derived(this.dragged ?? this.draft?.marking ?? NO_MARKING);
  readonly examples = $derived(this.summaries.filter(({ example }) => example));
  /** It outlasts a change of photograph, so that one point can be checked through the set. */
  readonly selected = $derived(
    this.chosen !== undefined && this.chosen < this.marking.points.length ? this.chosen : undefined,
  );
  /** The fullest of the other examples. */
  readonly pattern = $derived(
    this.examples
      .filter(({ imageId }) => imageId !== this.image.id)
      .toSorted((first, second) => second.pointCount - first.pointCount)
      .at(0),
  );

  constructor(props: () => ToolProps) {
    super(props);
    $effect(() => void this.refresh());
    onInterim<MarkingSummary | undefined>('landmarks', (fitted) => {
      this.summaries = this.summaries.map((old) => fitted[old.imageId] ?? old);
      if (fitted[this.image.id]) void this.refresh();
    });
  }

  async refresh(): Promise<void> {
    const { set, image } = this;
    const turn = ++this.turn;
    const [summaries, draft] = await Promise.all([
      call('landmarks.summaries', set.id),
      call('landmarks.draft', image.id),
    ]);
    if (turn === this.turn) [this.summaries, this.loaded] = [summaries, draft];
  }

  save(marking: Marking): void {
    const imageId = this.image.id;
    if (!this.draft) return;
    this.loaded = { imageId, marking, canUndo: true, canRedo: false };
    this.summaries = this.summaries.map((old) => (old.imageId === imageId ? summarise(imageId, marking) : old));
    this.turn++;
    void call('landmarks.save', { imageId, marking }).finally(() => this.refresh());
  }

  readonly undo = (): Promise<void> => this.travel('undo');
  readonly redo = (): Promise<void> => this.travel('redo');

  private async travel(way: 'undo' | 'redo'): Promise<void> {
    await call('landmarks.travel', { imageId: this.image.id, way });
    await this.refresh();
  }

  select(index: number | undefined): void {
    this.chosen = index;
  }

  step(offset: number): void {
    const { length } = this.marking.points;
    if (length > 0) this.chosen = ((this.selected ?? (offset > 0 ? -1 : 0)) + offset + length) % length;
  }

  add(at: Point | null): void {
    if (this.marking.points.length >= MOST_POINTS) return;
    this.chosen = this.marking.points.length;
    this.save(withAdded(this.marking, at));
  }

  nudge([right, down]: Point): void {
    const { selected, marking } = this;
    const at = selected !== undefined && marking.points[selected];
    if (at) this.save(withMoved(marking, selected, [at[0] + right, at[1] + down]));
  }

  toggleHidden(): void {
    if (this.selected !== undefined) this.save(withHiddenToggled(this.marking, this.selected));
  }

  remove(): void {
    const { selected } = this;
    if (selected === undefined) return;
    this.save(withRemoved(this.marking, selected));
    this.chosen = Math.max(selected - 1, 0);
  }

  toggleExample(): void {
    this.save({ ...this.marking, example: !this.marking.example });
  }

  async copyPattern(box: Box): Promise<void> {
    const { pattern, image } = this;
    if (!pattern) return;
    const { marking } = await call('landmarks.draft', pattern.imageId);
    if (image.id === this.image.id) this.save(stretchedOver(box, marking));
  }
}
