import { type Alignment, type AlignSetup, alignSetup, type Frame, referenceOf } from '../../../main/tools/align/api.ts';
import type { ImageInfo } from '../../../main/projects/overview.ts';
import { call } from '../../state/bridge.ts';
import type { Remembered } from '../../state/workspace.svelte.ts';
import { type Layer, photoOf } from '../../viewer/layer.ts';
import type { ToolProps } from '../index.ts';
import { Rescue } from './rescue.svelte.ts';

/** The Align tool on one set: how the next run is set up, and the result on show. */
export class AlignState {
  setup = $state.raw<AlignSetup>(alignSetup.parse({}));
  result = $state.raw<Alignment>();
  isLoaded = $state(false);
  running = $state(false);
  drawingRegion = $state(false);
  rescue = $state.raw<Rescue>();
  /** The earlier result that the user went back to; 0 follows the newest. */
  private readonly chosen: Remembered<number>;

  readonly set = $derived.by(() => this.props().set);
  readonly image = $derived.by(() => this.props().image);
  readonly included = $derived(this.set.images.filter(({ excluded }) => !excluded));
  readonly history = $derived(this.set.results.filter(({ tool }) => tool === 'align'));
  /** Of the next run. */
  readonly reference = $derived(referenceOf(this.set.images, this.setup) ?? this.set.images[0]);
  /** What the viewer compares with: the reference of the result on show, if there is one. */
  readonly shownReference = $derived(this.imageWith(this.result?.outcome.referenceId) ?? this.reference);
  readonly canRun = $derived(this.included.length >= 2 && !this.running && !this.rescue);

  private readonly frames = $derived(
    Object.fromEntries(this.result?.outcome.frames.map((frame) => [frame.imageId, frame]) ?? []),
  );
  private readonly shownId = $derived.by(
    () => (this.history.find(({ id }) => id === this.chosen.value) ?? this.history.at(0))?.id,
  );

  constructor(private readonly props: () => ToolProps) {
    const { workspace, set } = props();
    this.chosen = workspace.remembered(`align/result/${set.id}`, 0);
    void this.loadSetup(set.id);

    $effect(() => {
      const id = this.shownId;
      let isCurrent = true;
      if (id === undefined) this.result = undefined;
      else void call('align.result', id).then((result) => isCurrent && (this.result = result));
      return () => (isCurrent = false);
    });
    $effect(() => {
      if (this.rescue && this.rescue.image.id !== this.image.id) this.rescue = undefined;
    });
  }

  get workspace() {
    return this.props().workspace;
  }

  imageWith(id: number | null | undefined): ImageInfo | undefined {
    return this.set.images.find((image) => image.id === id);
  }

  frameOf({ id }: ImageInfo): Frame | undefined {
    return this.frames[id];
  }

  /** The photograph where the result puts it, or as shot if it has no transform. */
  layerOf(image: ImageInfo): Layer {
    const { matrix, radial } = this.frameOf(image) ?? {};
    return { picture: photoOf(image), transform: matrix ? { matrix, radial } : undefined };
  }

  change(changes: Partial<AlignSetup>): void {
    this.setup = { ...this.setup, ...changes };
    void call('align.saveSetup', { setId: this.set.id, setup: this.setup });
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

  show(resultId: number): void {
    this.chosen.value = resultId === this.history[0]?.id ? 0 : resultId;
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

  /** Waits for a new result, and shows it. */
  async produce(pending: Promise<Alignment>): Promise<Alignment> {
    this.running = true;
    try {
      const result = await pending;
      this.chosen.value = 0;
      return result;
    } finally {
      this.running = false;
    }
  }

  private async finishRescue(pending: Promise<Alignment>): Promise<void> {
    const { setId } = await this.produce(pending);
    this.rescue = undefined;
    await this.loadSetup(setId);
  }

  private async loadSetup(setId: number): Promise<void> {
    this.setup = await call('align.setup', setId);
    this.isLoaded = true;
  }
}
