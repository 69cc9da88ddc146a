import { landmarksSetup, type LandmarksSetup } from '../../../main/tools/landmarks/api.ts';
import type { Box } from '../../../native-worker/api/geometry.ts';
import { LEAST_EXAMPLES } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
import { call } from '../../state/bridge.ts';
import { Fetched } from '../../state/fetched.svelte.ts';
import { count } from '../../state/format.ts';
import { notices } from '../../state/notices.svelte.ts';
import { type ToolProps, ToolState } from '../../state/tool.svelte.ts';
import { PointEditor } from './editor.svelte.ts';

/** Holds the Landmarks tool's work on one set: its editor, the model on show, and how the next is trained and fitted. */
export class LandmarksState extends ToolState<LandmarksSetup> {
  /** This names the job while one is running. */
  activity = $state<'Training' | 'Fitting'>();
  readonly editor = new PointEditor(() => this);

  private readonly model = new Fetched(
    () => this.shownId,
    (id) => call('landmarks.preview', id),
  );
  readonly preview = $derived(this.model.latest);
  /** How many photographs a run would fit. */
  readonly targetCount = $derived.by(() => this.editor.summaries.length - this.editor.examples.length);
  readonly canRun = $derived(this.editor.examples.length >= LEAST_EXAMPLES && !this.running);
  readonly canFit = $derived(this.shownId !== undefined && !this.running);
  /** How many points a photograph should have, once something else has set that. */
  readonly expected = $derived.by(() => this.editor.pattern?.pointCount ?? this.preview?.summary.pointCount);
  readonly isPlacing = $derived.by(() => this.editor.marking.points.length < (this.expected ?? Infinity));

  constructor(props: () => ToolProps) {
    super(props, 'landmarks', landmarksSetup);
  }

  async run(): Promise<void> {
    this.activity = 'Training';
    const model = await this.produce(call('landmarks.train', this.set.id));
    await this.fit(model.id);
  }

  /** Fits every photograph that is not an example, or only the one named. */
  async fit(modelId = this.shownId, only?: { imageId: number; box?: Box }): Promise<void> {
    if (modelId === undefined) return;
    this.activity = 'Fitting';
    const { unread } = await this.during(() =>
      call('landmarks.fit', { modelId, only }).finally(() => this.editor.refresh()),
    );
    if (unread.length > 0) notices.report(`${count(unread.length, 'photograph')} could not be fitted.`, unread);
  }

  /** Fits the model in a box, or before there is one, stretches an example's points over it. */
  useBox(box: Box): Promise<void> {
    const { editor, shownId: modelId } = this;
    return modelId === undefined ? editor.copyPattern(box) : this.fit(modelId, { imageId: editor.image.id, box });
  }

  async importPoints(beside: boolean, oneBased: boolean): Promise<void> {
    const { imageIds, warnings } = await call('landmarks.importPoints', { imageId: this.image.id, beside, oneBased });
    notices.report(`Imported points for ${count(imageIds.length, 'photograph')}.`, warnings);
    await this.editor.refresh();
  }

  async importModel(): Promise<void> {
    await call('landmarks.importModel', this.set.id);
    this.show(0);
  }
}
