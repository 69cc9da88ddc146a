import {
  type Decision,
  type FindSetup,
  findSetup,
  keyOf,
  type Review,
  review,
  type ReviewedMatch,
  type Search,
  type SearchedPhoto,
  shownMatches,
} from '../../../main/tools/find/api.ts';
import { thumbnailUrl } from '../../../main/api/urls.ts';
import type { ImageInfo } from '../../../main/projects/overview.ts';
import { centreOfMatch } from '../../../native-worker/tools/find/api/find.ts';
import { call } from '../../state/bridge.ts';
import type { Remembered } from '../../state/workspace.svelte.ts';
import type { ToolProps } from '../index.ts';

/** The Find tool on one set: how the next search is set up, the result on show, and the user's review of it. */
export class FindState {
  setup = $state.raw<FindSetup>(findSetup.parse({}));
  result = $state.raw<Search>();
  review = $state.raw<Review>(review.parse({}));
  isLoaded = $state(false);
  running = $state(false);
  private selectedKey = $state<string>();
  /** The earlier result that the user went back to; 0 follows the newest. */
  private readonly chosen: Remembered<number>;

  readonly set = $derived.by(() => this.props().set);
  readonly image = $derived.by(() => this.props().image);
  readonly history = $derived(this.set.results.filter(({ tool }) => tool === 'find'));
  /** What the next run will search. */
  readonly targets = $derived(
    (this.setup.scope === 'image' ? [this.image] : this.set.images).filter(({ excluded }) => !excluded),
  );
  readonly canRun = $derived(Boolean(this.setup.template) && this.targets.length > 0 && !this.running);
  /** Across the set, best first. */
  readonly matches = $derived(this.result ? shownMatches(this.result.outcome, this.review, this.set.images) : []);
  readonly matchesInView = $derived(this.matches.filter(({ imageId }) => imageId === this.image.id));
  /** Always in the photograph in view, so that an action never falls on something unseen. */
  readonly selected = $derived(
    this.matchesInView.find((match) => keyOf(match) === this.selectedKey) ?? this.matchesInView.at(0),
  );

  private readonly shownId = $derived.by(
    () => (this.history.find(({ id }) => id === this.chosen.value) ?? this.history.at(0))?.id,
  );

  constructor(private readonly props: () => ToolProps) {
    const { workspace, set } = props();
    this.chosen = workspace.remembered(`find/result/${set.id}`, 0);
    void call('find.setup', set.id).then((setup) => ([this.setup, this.isLoaded] = [setup, true]));

    $effect(() => {
      const id = this.shownId;
      if (id === undefined) this.result = undefined;
      else void this.load(id);
    });
  }

  get workspace() {
    return this.props().workspace;
  }

  searchOf({ id }: ImageInfo): SearchedPhoto | undefined {
    return this.result?.outcome.images.find(({ imageId }) => imageId === id);
  }

  nameOf(imageId: number): string | undefined {
    return this.set.images.find(({ id }) => id === imageId)?.name;
  }

  /** Of one of the result's heat maps or thumbnails. */
  urlOf(picture: string): string {
    return thumbnailUrl({ kind: 'search', id: this.result?.id ?? 0, version: picture });
  }

  change(changes: Partial<FindSetup>): void {
    this.setup = { ...this.setup, ...changes };
    void call('find.saveSetup', { setId: this.set.id, setup: this.setup });
  }

  async chooseFile(): Promise<void> {
    this.change({ template: await call('find.chooseTemplate') });
  }

  async run(): Promise<void> {
    this.running = true;
    try {
      await call('find.run', { setId: this.set.id, imageId: this.setup.scope === 'image' ? this.image.id : undefined });
      this.chosen.value = 0;
    } finally {
      this.running = false;
    }
  }

  show(resultId: number): void {
    this.chosen.value = resultId === this.history[0]?.id ? 0 : resultId;
  }

  /** Goes to the match's photograph and, if that is zoomed in, to the match. */
  select(match: ReviewedMatch): void {
    const { viewport } = this.workspace;
    this.selectedKey = keyOf(match);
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
    const { selected, result, workspace, set } = this;
    if (!selected || !result) return;
    const match = { resultId: result.id, imageId: selected.imageId, rank: selected.rank };
    await call(tool === 'align' ? 'find.startAlignment' : 'find.startCutOut', match);
    workspace.remembered<string>(`tool/${set.id}`, tool).value = tool;
  }

  private revise(changes: Partial<Review>): void {
    if (!this.result) return;
    this.review = { ...this.review, ...changes };
    void call('find.saveReview', { id: this.result.id, setId: this.set.id, review: this.review });
  }

  private async load(id: number): Promise<void> {
    const { search, review } = await call('find.result', id);
    if (id === this.shownId) [this.result, this.review, this.selectedKey] = [search, review, undefined];
  }
}
