import type { OptionValues } from '../../../main/api/options.ts';
import {
  type Restoration,
  type RestoreOutcome,
  restoreRunOptions,
  type RestoreSetup,
  restoreSetup,
} from '../../../main/tools/restore/api.ts';
import type { ImageInfo } from '../../../main/projects/overview.ts';
import type { Box, Point } from '../../../native-worker/api/geometry.ts';
import { type PaintStroke, PRIORS_OF } from '../../../native-worker/tools/restore/api/restore.ts';
import { call } from '../../state/bridge.ts';
import type { ToolProps } from '../index.ts';

export type Mode = 'look' | PaintStroke['kind'] | 'preview';

const PREVIEW_SIDE = 160;

/** The Restore tool on one set: its options, each photograph's painted area, and the result or preview on show. */
export class RestoreState {
  setup = $state.raw<RestoreSetup>(restoreSetup.parse({}));
  /** Of the whole set, newest first. */
  results = $state.raw<Restoration[]>([]);
  isLoaded = $state(false);
  running = $state(false);
  mode = $state<Mode>('look');
  /** Where the preview is being made, and then what came of it. */
  preview = $state.raw<{ crop: Box; outcome?: RestoreOutcome }>();
  /** The earlier result that the user went back to. */
  chosenId = $state<number>();
  private undone = $state.raw<PaintStroke[][]>([]);
  private done = $state.raw<PaintStroke[][]>([]);

  readonly set = $derived.by(() => this.props().set);
  readonly image = $derived.by(() => this.props().image);
  readonly options = $derived(restoreRunOptions.parse(this.setup.options));
  readonly strokes = $derived(this.setup.strokes[this.image.id] ?? []);
  readonly history = $derived(this.resultsOf(this.image));
  readonly result = $derived(this.history.find(({ id }) => id === this.chosenId) ?? this.history.at(0));
  readonly hasWork = $derived(this.options.denoise || this.strokes.length > 0);
  readonly canRun = $derived(this.isLoaded && this.hasWork && !this.running && !this.image.missing);
  readonly canUndo = $derived(this.done.length > 0);
  readonly canRedo = $derived(this.undone.length > 0);

  constructor(private readonly props: () => ToolProps) {
    void call('restore.setup', props().set.id).then((setup) => {
      this.setup = setup;
      this.isLoaded = true;
    });
    $effect(() => {
      let isCurrent = true;
      void call('restore.results', this.set.id).then((results) => isCurrent && (this.results = results));
      return () => (isCurrent = false);
    });
    const imageId = $derived(this.image.id);
    $effect(() => {
      void imageId;
      this.preview = undefined;
      [this.done, this.undone] = [[], []];
    });
  }

  get workspace() {
    return this.props().workspace;
  }

  resultsOf({ id }: ImageInfo): Restoration[] {
    return this.results.filter(({ recipe }) => recipe.images[0].id === id);
  }

  /** A prior that a newly chosen method can't take is dropped. A preview on show is made again. */
  setOptions(options: OptionValues): void {
    const { method, prior } = restoreRunOptions.parse(options);
    const isStranded = method !== this.options.method && prior && !PRIORS_OF[method].includes(prior);
    this.change({ options: isStranded ? { ...options, prior: undefined } : options });
    if (this.mode === 'preview' && this.preview && this.canRun) void this.makePreview(this.preview.crop);
  }

  paint(strokes: PaintStroke[]): void {
    [this.done, this.undone] = [[...this.done, this.strokes], []];
    this.setStrokes(strokes);
  }

  undo(): void {
    const [earlier] = this.done.slice(-1);
    [this.done, this.undone] = [this.done.slice(0, -1), [...this.undone, this.strokes]];
    this.setStrokes(earlier);
  }

  redo(): void {
    const [later] = this.undone.slice(-1);
    [this.done, this.undone] = [[...this.done, this.strokes], this.undone.slice(0, -1)];
    this.setStrokes(later);
  }

  reuseSettings(): void {
    if (!this.result) return;
    this.paint(this.result.recipe.strokes);
    this.change({ options: restoreRunOptions.parse(this.result.recipe.options) });
  }

  async run(): Promise<void> {
    await this.whileRunning(call('restore.run', this.image.id));
    this.chosenId = this.preview = undefined;
    this.mode = 'look';
  }

  previewAt(centre: Point = this.workspace.viewport.centre): Promise<void> {
    const [[x, width], [y, height]] = [this.image.width, this.image.height].map((length, axis) => {
      const side = Math.min(PREVIEW_SIDE, length);
      return [Math.min(Math.max(Math.round(centre[axis] - side / 2), 0), length - side), side];
    });
    this.mode = 'preview';
    return this.makePreview({ x, y, width, height });
  }

  private async makePreview(crop: Box): Promise<void> {
    const { image, setup } = this;
    this.preview = { crop };
    const outcome = await this.whileRunning(call('restore.preview', { imageId: image.id, crop }));
    if (this.preview?.crop !== crop) return;
    if (setup === this.setup) this.preview = { crop, outcome };
    else await this.makePreview(crop);
  }

  private async whileRunning<Value>(pending: Promise<Value>): Promise<Value> {
    this.running = true;
    try {
      return await pending;
    } finally {
      this.running = false;
    }
  }

  private setStrokes(strokes: PaintStroke[]): void {
    this.preview = undefined;
    this.change({ strokes: { ...this.setup.strokes, [this.image.id]: strokes } });
  }

  private change(changes: Partial<RestoreSetup>): void {
    this.setup = { ...this.setup, ...changes };
    void call('restore.saveSetup', { setId: this.set.id, setup: this.setup });
  }
}
