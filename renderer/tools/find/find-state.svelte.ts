import { inUse } from '../../../main/api/results.ts';
import { thumbnailUrl } from '../../../main/api/urls.ts';
import type { ImageInfo } from '../../../main/projects/overview.ts';
import {
  type Decision,
  findSetup,
  type FindSetup,
  keyOf,
  review,
  type Review,
  type ReviewedMatch,
  type SearchedPhoto,
  shownMatches,
} from '../../../main/tools/find/api.ts';
import { centreOfMatch } from '../../../native-worker/tools/find/api/find.ts';
import { call } from '../../state/bridge.ts';
import { type ToolProps, ToolState } from '../../state/tool.svelte.ts';

/** Holds the Find tool's work on one set: how the next search is set up, the result on show, and its review. */
export class FindState extends ToolState<FindSetup, SearchedPhoto> {
  private readonly shown = this.fetch(
    () => this.shownId,
    (id) => call('find.result', id),
  );
  readonly result = $derived(this.isLive ? undefined : this.shown.latest);
  private readonly outcome = $derived(
    this.result?.outcome ?? { images: Object.values(this.interim).flatMap((each) => each ?? []) },
  );
  /** The user revises it, and another result replaces it. */
  review = $derived(this.result?.review ?? review.parse({}));
  private picked = $state.raw<{ resultId?: number; key: string }>();
  private readonly selectedKey = $derived(this.picked?.resultId === this.result?.id ? this.picked?.key : undefined);

  /** The next run will search these. */
  readonly targets = $derived(this.setup.scope === 'image' ? inUse([this.image]) : this.inUse);
  readonly canRun = $derived(Boolean(this.setup.template) && this.targets.length > 0 && !this.running);
  /** Across the set, best first. */
  readonly matches = $derived(shownMatches(this.outcome, this.review, this.set.images));
  readonly matchesInView = $derived(this.matches.filter(({ imageId }) => imageId === this.image.id));
  /** Always in the photograph in view, so that an action never falls on something unseen. */
  readonly selected = $derived(
    this.matchesInView.find((match) => keyOf(match) === this.selectedKey) ?? this.matchesInView.at(0),
  );

  constructor(props: () => ToolProps) {
    super(props, 'find', findSetup);
  }

  searchOf({ id }: ImageInfo): SearchedPhoto | undefined {
    return this.outcome.images.find(({ imageId }) => imageId === id);
  }

  /** Of one of the result's heat maps or thumbnails. */
  urlOf(picture: string): string {
    return thumbnailUrl({ kind: 'result', id: this.result?.id ?? 0, version: picture });
  }

  async chooseFile(): Promise<void> {
    this.change({ template: await call('find.chooseTemplate') });
  }

  async run(): Promise<void> {
    const imageId = this.setup.scope === 'image' ? this.image.id : undefined;
    await this.produce(call('find.run', { setId: this.set.id, imageId }));
  }

  /** Goes to the match's photograph and, if that is zoomed in, to the match. */
  select(match: ReviewedMatch): void {
    const { viewport } = this.workspace;
    this.picked = { resultId: this.result?.id, key: keyOf(match) };
    this.workspace.selectImage(match.imageId);
    const centre = centreOfMatch(match);
    const [x, y] = viewport.toScreen(centre);
    const isHidden = x < 0 || y < 0 || x > viewport.width || y > viewport.height;
    if (viewport.camera && isHidden) viewport.camera = { ...viewport.camera, centre };
  }

  step(offset: number): void {
    const next = this.matches[this.selected ? this.matches.indexOf(this.selected) + offset : 0];
    if (next) this.select(next);
  }

  filter(minScore: number): void {
    this.revise({ minScore });
  }

  /** Decides on the selected match and goes on to the next. The same decision again takes it back. */
  decide(decision: Decision): void {
    const { selected } = this;
    if (!selected) return;
    const others = Object.entries(this.review.decisions).filter(([key]) => key !== keyOf(selected));
    const isNew = selected.decision !== decision;
    if (isNew) this.step(1);
    this.revise({ decisions: Object.fromEntries(isNew ? [...others, [keyOf(selected), decision]] : others) });
  }

  async handOver(tool: 'align' | 'segment'): Promise<void> {
    const { selected, result } = this;
    if (!selected || !result) return;
    const match = { resultId: result.id, imageId: selected.imageId, rank: selected.rank };
    await call(tool === 'align' ? 'find.startAlignment' : 'find.startCutOut', match);
    this.workspace.openTool(tool, result.setId);
  }

  private revise(changes: Partial<Review>): void {
    if (!this.result) return;
    this.review = { ...this.review, ...changes };
    void call('find.saveReview', { id: this.result.id, setId: this.set.id, review: this.review });
  }
}
