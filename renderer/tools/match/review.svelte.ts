import { untrack } from 'svelte';
import { SvelteMap } from 'svelte/reactivity';
import type { ImageInfo } from '../../../main/projects/overview.ts';
import {
  isPairMatch,
  type LiveFrame,
  type Masks,
  type MatchFrame,
  type SetMatch,
} from '../../../main/tools/match/api.ts';
import { byDoubt } from '../../../native-worker/tools/match/api/set-masks.ts';
import type { LabelRuns } from '../../../native-worker/tools/segment/api/segment.ts';
import { call } from '../../state/bridge.ts';
import { Fetched } from '../../state/fetched.svelte.ts';
import type { MatchState } from './match-state.svelte.ts';
import { frameStatus, type Status, STATUSES } from './statuses.ts';

/** The masks of a whole set, carried or found, and going through them from the most doubtful. */
export class SetReview {
  private readonly match: MatchState;
  /** All the photographs at once, or the chosen one. */
  layout = $state<'sheet' | 'single'>('single');
  private ownMasks = $state.raw<Masks>({});
  private readonly miniatures: Fetched<number, Masks>;
  private readonly sharp;

  readonly results = $derived.by(() => this.match.results.filter((each): each is SetMatch => !isPairMatch(each)));
  readonly result = $derived.by(() => this.match.shownAmong(this.results));
  private readonly resultId = $derived(this.result?.id);
  private readonly frames = $derived(new SvelteMap(this.result?.outcome.frames.map((frame) => [frame.imageId, frame])));

  readonly sources = $derived.by(() => this.match.inUse.filter(({ id }) => this.match.own.has(id)));
  readonly targets = $derived.by(() => this.match.inUse.filter(({ id }) => !this.match.own.has(id)));
  /** The most doubtful first, and the user's own last. */
  readonly order = $derived.by(() => {
    const found = this.targets.flatMap((image) => this.frames.get(image.id) ?? []).sort(byDoubt);
    const unsolved = this.targets.filter(({ id }) => !this.frames.has(id));
    return [...found.flatMap(({ imageId }) => this.match.imageWith(imageId) ?? []), ...unsolved, ...this.sources];
  });
  readonly toCheck = $derived(this.order.filter((image) => (this.frameOf(image)?.verdict ?? 'aligned') !== 'aligned'));

  readonly canRun = $derived.by(() => {
    const { mode, running, inUse } = this.match;
    return !running && (mode === 'set' ? inUse.length > 2 : this.sources.length > 0 && this.targets.length > 0);
  });
  readonly canAccept = $derived.by(() => {
    const { image, own, running } = this.match;
    return !running && !(own.get(image.id)?.finished ?? !this.frameOf(image)?.coverage);
  });

  constructor(match: MatchState) {
    this.match = match;
    this.miniatures = match.fetch(
      () => this.resultId,
      (id) => call('match.miniatures', id),
    );
    this.sharp = new Fetched(
      () => (this.resultId === undefined ? undefined : { resultId: this.resultId, imageId: match.image.id }),
      (frame) => call('match.found', frame),
    );
    $effect(() => {
      const ids = [...match.own.keys()];
      void untrack(() => this.loadOwn(ids));
    });
    // With nothing to carry yet, the pen is ready on whichever photograph is chosen.
    $effect(() => {
      if (match.isReady && match.mode === 'carry' && match.own.size === 0 && !this.result)
        [match.drawingOn, this.layout] = [match.image.id, 'single'];
    });
  }

  /** What the result on show found, unless the user's own mask stands in its place. */
  frameOf({ id }: ImageInfo): MatchFrame | undefined {
    return this.match.own.has(id) ? undefined : this.frames.get(id);
  }

  statusOf(image: ImageInfo): Status | undefined {
    const own = this.match.own.get(image.id);
    if (own) return own.finished ? STATUSES.finished : STATUSES.own;
    const frame = this.match.running ? this.liveOf(image.id)?.frame : this.frames.get(image.id);
    return frame && frameStatus(frame);
  }

  /** The sharpest that has been loaded, which may be smaller than the photograph. */
  maskOf({ id }: ImageInfo): LabelRuns | undefined {
    if (this.match.own.has(id)) return this.ownMasks[id];
    const sharp = id === this.match.image.id ? this.sharp.current : undefined;
    return this.liveOf(id)?.labels ?? sharp ?? this.miniatures.latest?.[id];
  }

  noteOwn(imageId: number, labels: LabelRuns | undefined): void {
    this.ownMasks = { ...this.ownMasks, [imageId]: labels };
  }

  open({ id }: ImageInfo): void {
    this.match.workspace.selectImage(id);
    this.layout = 'single';
  }

  async run(): Promise<void> {
    const { match } = this;
    const chosenId = match.image.id;
    this.layout = 'sheet';
    await match.produce(call(match.mode === 'set' ? 'match.findSubject' : 'match.carry', match.set.id));
    // Not if the user has moved on meanwhile.
    if (match.image.id === chosenId) match.workspace.selectImage(this.order[0].id);
  }

  /** Goes to the next photograph to check, or else to the next in order that is not the user's own. */
  goOn(): void {
    const { image, workspace } = this.match;
    const pool = this.toCheck.some((each) => each !== image)
      ? this.toCheck
      : this.order.filter((each) => this.frameOf(each));
    const next = pool.at((pool.indexOf(image) + 1) % pool.length);
    if (next) workspace.selectImage(next.id);
  }

  async accept(): Promise<void> {
    const { match } = this;
    const { id } = match.image;
    this.noteOwn(id, this.maskOf(match.image));
    await call('match.accept', { resultId: this.resultId, imageId: id });
    match.drawingOn = undefined;
    if (match.image.id === id) this.goOn();
    await match.reload();
    this.noteOwn(id, await call('match.own', id));
  }

  /** Opens the pen on the mask that the photograph shows. */
  async correct(): Promise<void> {
    const { match, resultId } = this;
    const imageId = match.image.id;
    if (resultId !== undefined) await call('match.handOver', { resultId, imageId });
    [match.drawingOn, this.layout] = [imageId, 'single'];
  }

  private liveOf(imageId: number): LiveFrame | undefined {
    return this.match.interim[imageId] as LiveFrame | undefined;
  }

  private async loadOwn(imageIds: number[]): Promise<void> {
    for (const id of imageIds) {
      if (id in this.ownMasks || this.match.imageWith(id)?.missing) continue;
      this.noteOwn(id, undefined);
      this.noteOwn(id, await call('match.own', id));
    }
  }
}
