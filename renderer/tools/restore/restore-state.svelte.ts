import type { OptionValues } from '../../../main/api/options.ts';
import type { ImageInfo } from '../../../main/projects/overview.ts';
import {
  type RestoredPhoto,
  type RestoreOutcome,
  restoreRunOptions,
  restoreSetup,
  type RestoreSetup,
} from '../../../main/tools/restore/api.ts';
import type { Box, Point } from '../../../native-worker/api/geometry.ts';
import { type PaintStroke, PRIORS_OF } from '../../../native-worker/tools/restore/api/restore.ts';
import { call } from '../../state/bridge.ts';
import { count } from '../../state/format.ts';
import { notices } from '../../state/notices.svelte.ts';
import { PhotoToolState, type ToolProps } from '../../state/tool.svelte.ts';
import { UndoStack } from '../../state/undo.svelte.ts';

export type Mode = 'look' | PaintStroke['kind'] | 'preview';

const PREVIEW_SIDE = 160;

/** Holds the Restore tool's work on one set: its options, the painted areas, and the result or preview on show. */
export class RestoreState extends PhotoToolState<RestoreSetup, RestoredPhoto, RestoredPhoto> {
  mode = $state<Mode>('look');
  /** Where the preview is being made, and then what came of it. */
  preview = $state.raw<{ crop: Box; outcome?: RestoreOutcome }>();
  readonly steps = new UndoStack(
    () => this.strokes,
    (strokes) => this.setStrokes(strokes),
  );

  readonly options = $derived(restoreRunOptions.parse(this.setup.options));
  readonly strokes: PaintStroke[] = $derived(this.setup.strokes[this.image.id] ?? []);
  readonly hasWork = $derived(this.options.denoise || this.strokes.length > 0);
  readonly canRun = $derived(this.isLoaded && this.hasWork && !this.running && !this.image.missing);

  constructor(props: () => ToolProps) {
    super(props, 'restore', restoreSetup);
    const imageId = $derived(this.image.id);
    $effect(() => {
      void imageId;
      this.preview = undefined;
      this.steps.clear();
    });
  }

  override resultsOf(image: ImageInfo): RestoredPhoto[] {
    const [stored, live] = [super.resultsOf(image), this.interim[image.id]];
    return live && !stored.some(({ id }) => id === live.id) ? [live, ...stored] : stored;
  }

  override show(resultId: number): void {
    super.show(resultId);
    this.mode = 'look';
  }

  /** A prior that a newly chosen method can't take is dropped. A preview on show is made again. */
  setOptions(options: OptionValues): void {
    const { method, prior } = restoreRunOptions.parse(options);
    const isStranded = method !== this.options.method && prior && !PRIORS_OF[method].includes(prior);
    this.change({ options: isStranded ? { ...options, prior: undefined } : options });
    if (this.mode === 'preview' && this.preview && this.canRun) void this.makePreview(this.preview.crop);
  }

  paint(strokes: PaintStroke[]): void {
    this.steps.checkpoint();
    this.setStrokes(strokes);
  }

  reuseSettings(): void {
    if (!this.result) return;
    this.paint(this.result.recipe.strokes);
    this.change({ options: restoreRunOptions.parse(this.result.recipe.options) });
  }

  async run(): Promise<void> {
    await this.produce(call('restore.run', this.image.id));
    this.preview = undefined;
    this.mode = 'look';
  }

  async runSet(): Promise<void> {
    this.show(0);
    const failures = await this.produce(call('restore.runSet', this.set.id));
    if (failures.length > 0) notices.report(`${count(failures.length, 'photograph')} could not be restored.`, failures);
  }

  previewAt(centre: Point = this.workspace.viewport.centre): Promise<void> {
    const [[x, width], [y, height]] = [this.image.width, this.image.height].map((length, axis) => {
      const side = Math.min(PREVIEW_SIDE, length);
      return [Math.min(Math.max(Math.round(centre[axis] - side / 2), 0), length - side), side];
    });
    this.mode = 'preview';
    return this.makePreview({ x, y, width, height });
  }

  protected askResults(setId: number): Promise<RestoredPhoto[]> {
    return call('restore.results', setId);
  }

  private async makePreview(crop: Box): Promise<void> {
    const { image, setup } = this;
    this.preview = { crop };
    const outcome = await this.during(() => call('restore.preview', { imageId: image.id, crop }));
    if (this.preview?.crop !== crop) return;
    if (setup === this.setup) this.preview = { crop, outcome };
    else await this.makePreview(crop);
  }

  private setStrokes(strokes: PaintStroke[]): void {
    this.preview = undefined;
    this.change({ strokes: { ...this.setup.strokes, [this.image.id]: strokes } });
  }
}
