import type { ImageInfo } from '../../../main/projects/overview.ts';
import { isPairMatch, type PairMatch } from '../../../main/tools/match/api.ts';
import type { PairSketch } from '../../../native-worker/tools/match/api/pair.ts';
import type { LabelRuns } from '../../../native-worker/tools/segment/api/segment.ts';
import { call } from '../../state/bridge.ts';
import type { MatchState } from './match-state.svelte.ts';
import { runsOf } from './paint-mask.ts';

export type PairViewName = 'masks' | 'warp' | 'morph' | 'flow' | 'layers';

/** One photograph of the pair, with all that is known of it. */
export interface PairSide {
  image: ImageInfo;
  /** Its place in the result. */
  place: number;
  sketch?: PairSketch;
  mask?: LabelRuns;
}

const has = ({ recipe }: PairMatch, image?: ImageInfo): boolean => recipe.images.some(({ id }) => id === image?.id);

/** The chosen photograph, its partner, and what was found between them. */
export class Pairing {
  private readonly match: MatchState;
  view = $state<PairViewName>('masks');
  /** From the chosen photograph's subject, at 0, to its partner's. */
  blend = $state(0.5);
  layer = $state(0);
  private partnerId = $state<number>();
  private readonly loaded;
  /** While a run lasts, these are its photographs. */
  private liveIds = $state.raw<number[]>([]);

  readonly history = $derived.by(() => this.match.results.filter(isPairMatch));
  readonly candidates = $derived.by(() => this.match.set.images.filter(({ id }) => id !== this.match.image.id));
  /** The one chosen, or the last that it was matched with, or its neighbour. */
  readonly partner = $derived.by(() => {
    const { image, workspace } = this.match;
    const last = this.history.find((result) => has(result, image));
    const chosen = this.candidates.find(({ id }) => id === this.partnerId);
    return (
      chosen ??
      this.candidates.find((each) => last && has(last, each)) ??
      workspace.neighbour(1) ??
      this.candidates.at(-1)
    );
  });
  readonly result = $derived.by(() =>
    this.match.shownAmong(this.history.filter((result) => has(result, this.match.image) && has(result, this.partner))),
  );
  readonly shownId = $derived(this.result?.id);
  readonly canRun = $derived.by(() => !this.match.running && this.partner !== undefined);
  readonly isLive = $derived.by(() =>
    [this.match.image, this.partner].every((each) => each && this.liveIds.includes(each.id)),
  );

  /** The chosen photograph's first. */
  readonly sides = $derived.by(() =>
    [this.match.image, this.partner].flatMap((image) => (image ? this.sideOf(image) : [])),
  );

  constructor(match: MatchState) {
    this.match = match;
    this.loaded = match.fetch(
      () => this.shownId,
      (id) => this.load(id),
    );
  }

  choosePartner(imageId: number): void {
    this.partnerId = imageId;
  }

  swap(): void {
    const { image, workspace } = this.match;
    if (this.partner) workspace.selectImage(this.partner.id);
    this.partnerId = image.id;
  }

  show(resultId: number): void {
    const [first, second] = this.history.find(({ id }) => id === resultId)?.recipe.images ?? [];
    this.match.show(resultId);
    if (!first) return;
    this.match.workspace.selectImage(first.id);
    this.partnerId = second.id;
  }

  async run(preview = false): Promise<void> {
    if (!this.partner) return;
    const imageIds: [number, number] = [this.match.image.id, this.partner.id];
    this.liveIds = imageIds;
    await this.match.produce(call('match.pair', { imageIds, preview })).finally(() => (this.liveIds = []));
  }

  private sideOf(image: ImageInfo): PairSide {
    const place = this.result?.recipe.images.findIndex(({ id }) => id === image.id) ?? 0;
    if (this.isLive) {
      const sketch = this.match.interim[image.id] as PairSketch | undefined;
      return { image, place, sketch, mask: sketch && runsOf(sketch) };
    }
    const loaded = this.loaded.current;
    return { image, place, sketch: loaded?.sketches[place], mask: loaded?.masks[place] };
  }

  private async load(resultId: number): Promise<{ sketches: PairSketch[]; masks: (LabelRuns | undefined)[] }> {
    const images = this.result?.recipe.images ?? [];
    const sketches = await call('match.flows', resultId);
    const masks = await Promise.all(images.map(({ id }) => call('match.found', { resultId, imageId: id })));
    return { sketches, masks };
  }
}
