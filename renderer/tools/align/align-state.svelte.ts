import type { ImageInfo } from '../../../main/projects/overview.ts';
import {
  type Alignment,
  alignSetup,
  type AlignSetup,
  type PlacedFrame,
  referenceOf,
} from '../../../main/tools/align/api.ts';
import { call } from '../../state/bridge.ts';
import { type ToolProps, ToolState } from '../../state/tool.svelte.ts';
import type { Comparison } from '../../viewer/comparisons.ts';
import { type Layer, photoOf } from '../../viewer/layer.ts';
import { Rescue } from './rescue.svelte.ts';

const DEFAULT_VIEW = { mode: 'single' as Comparison, gain: 4, asShot: false, matchTones: false, heatMap: false };

/** Holds the Align tool's work on one set: how the next run is set up, and the result on show. */
export class AlignState extends ToolState<AlignSetup, PlacedFrame> {
  drawingRegion = $state(false);
  rescue = $state.raw<Rescue>();
  /** This says how frames are shown for judging. None of it affects a result or an export. */
  readonly view = this.workspace.rememberedFields('align/view', DEFAULT_VIEW);

  private readonly shown = this.fetch(
    () => this.shownId,
    (id) => call('align.result', id),
  );
  readonly result = $derived(this.isLive && !this.rescue ? undefined : this.shown.latest);
  /** The next run will use this reference. */
  readonly reference = $derived(referenceOf(this.set.images, this.setup) ?? this.set.images[0]);
  /** What the viewer compares with: the reference of the result on show, if there is one. */
  readonly shownReference = $derived(this.imageWith(this.result?.outcome.referenceId) ?? this.reference);
  readonly canRun = $derived(this.inUse.length >= 2 && !this.running && !this.rescue);

  private readonly frames = $derived(
    Object.fromEntries(this.result?.outcome.frames.map((frame) => [frame.imageId, frame]) ?? []),
  );

  constructor(props: () => ToolProps) {
    super(props, 'align', alignSetup);
    $effect(() => {
      if (this.rescue && this.rescue.image.id !== this.image.id) this.rescue = undefined;
    });
  }

  frameOf({ id }: ImageInfo): PlacedFrame | undefined {
    return this.result ? this.frames[id] : this.interim[id];
  }

  /** The photograph where the result puts it, or as shot if it has no transform. */
  layerOf(image: ImageInfo): Layer {
    const { matrix, radial } = this.frameOf(image) ?? {};
    return { picture: photoOf(image), transform: matrix ? { matrix, radial } : undefined };
  }

  /** Placements were made on the old reference, and the region may not fit the new one. */
  chooseReference({ id, width, height, excluded }: ImageInfo): void {
    if (id === this.reference.id || excluded) return;
    const sameSize = width === this.reference.width && height === this.reference.height;
    this.change({ referenceId: id, hints: {}, ...(sameSize ? {} : { area: 'all', region: undefined }) });
  }

  forgetHint(imageId: number): void {
    const others = Object.entries(this.setup.hints).filter(([id]) => Number(id) !== imageId);
    this.change({ hints: Object.fromEntries(others) });
  }

  reuseSettings(): void {
    if (this.result) this.change({ region: undefined, ...alignSetup.parse(this.result.recipe) });
  }

  async run(): Promise<void> {
    const { workspace } = this;
    this.drawingRegion = false;
    const { outcome } = await this.produce(call('align.run', this.set.id));
    // A reference compared with itself shows nothing, so go on to the frame most in need of a look.
    const others = outcome.frames.filter(({ imageId }) => imageId !== outcome.referenceId);
    const next = others.find(({ verdict }) => verdict !== 'aligned') ?? others[0];
    if (workspace.image?.id === outcome.referenceId) workspace.selectImage(next.imageId);
  }

  canRescue(image: ImageInfo): boolean {
    const reference = this.imageWith(this.result?.outcome.referenceId);
    return reference !== undefined && reference.id !== image.id && !image.missing && !this.running;
  }

  startRescue(): void {
    const { image, shownReference } = this;
    this.drawingRegion = false;
    this.rescue = new Rescue(shownReference, image, this.frameOf(image)?.matrix ?? undefined);
  }

  async refine({ image, hint }: Rescue): Promise<void> {
    if (!this.result || !hint) return;
    await this.finishRescue(call('align.refine', { resultId: this.result.id, imageId: image.id, hint }));
  }

  async place({ image, draft: { matrix } }: Rescue): Promise<void> {
    if (!this.result) return;
    await this.finishRescue(call('align.place', { resultId: this.result.id, imageId: image.id, matrix }));
  }

  private async finishRescue(pending: Promise<Alignment>): Promise<void> {
    const { setId } = await this.produce(pending);
    this.rescue = undefined;
    await this.loadSetup(setId);
  }
}
