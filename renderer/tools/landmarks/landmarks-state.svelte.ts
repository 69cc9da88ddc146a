import { type LandmarksSetup, landmarksSetup } from '../../../main/tools/landmarks/api.ts';
import type { Box } from '../../../native-worker/api/geometry.ts';
import { LEAST_EXAMPLES, type ModelPreview } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
import { call } from '../../state/bridge.ts';
import { count } from '../../state/format.ts';
import { notices } from '../../state/notices.svelte.ts';
import type { Remembered } from '../../state/workspace.svelte.ts';
import type { ToolProps } from '../index.ts';
import { Editor } from './editor.svelte.ts';

/** The Landmarks tool on one set: its editor, the model on show, and how the next one is trained and fitted. */
export class LandmarksState {
  setup = $state.raw<LandmarksSetup>(landmarksSetup.parse({}));
  preview = $state.raw<ModelPreview>();
  activity = $state<'Training' | 'Fitting'>();
  readonly editor: Editor;
  /** The earlier model that the user went back to; 0 follows the newest. */
  private readonly chosen: Remembered<number>;

  readonly set = $derived.by(() => this.props().set);
  readonly history = $derived(this.set.results.filter(({ tool }) => tool === 'landmarks'));
  readonly modelId = $derived.by(
    () => (this.history.find(({ id }) => id === this.chosen.value) ?? this.history.at(0))?.id,
  );
  /** How many photographs a run would fit. */
  readonly targetCount = $derived.by(() => this.editor.summaries.length - this.editor.examples.length);
  readonly canTrain = $derived.by(() => this.editor.examples.length >= LEAST_EXAMPLES && !this.activity);
  readonly canFit = $derived(this.modelId !== undefined && !this.activity);
  /** How many points a photograph should have, once something else has set that. */
  readonly expected = $derived.by(() => this.editor.pattern?.pointCount ?? this.preview?.summary.pointCount);
  readonly isPlacing = $derived.by(() => this.editor.marking.points.length < (this.expected ?? Infinity));

  constructor(private readonly props: () => ToolProps) {
    const { workspace, set } = props();
    this.editor = new Editor(props);
    this.chosen = workspace.remembered(`landmarks/result/${set.id}`, 0);
    void call('landmarks.setup', set.id).then((setup) => (this.setup = setup));

    $effect(() => {
      const id = this.modelId;
      if (id === undefined) this.preview = undefined;
      else void call('landmarks.preview', id).then((preview) => id === this.modelId && (this.preview = preview));
    });
  }

  get workspace() {
    return this.props().workspace;
  }

  change(changes: Partial<LandmarksSetup>): void {
    this.setup = { ...this.setup, ...changes };
    void call('landmarks.saveSetup', { setId: this.set.id, setup: this.setup });
  }

  show(resultId: number): void {
    this.chosen.value = resultId === this.history[0]?.id ? 0 : resultId;
  }

  async trainAndFit(): Promise<void> {
    const model = await this.during('Training', call('landmarks.train', this.set.id));
    this.chosen.value = 0;
    await this.fit(model.id);
  }

  /** Fits every photograph that is not an example, or only the one named. */
  async fit(modelId = this.modelId, only?: { imageId: number; box?: Box }): Promise<void> {
    if (modelId === undefined) return;
    const { unread } = await this.during('Fitting', call('landmarks.fit', { modelId, only }));
    if (unread.length > 0)
      notices.show({
        tone: 'warning',
        message: `${count(unread.length, 'photograph')} could not be fitted.`,
        details: unread,
      });
  }

  /** Fits the model in a box, or before there is one, stretches an example's points over it. */
  useBox(box: Box): Promise<void> {
    const { editor, modelId } = this;
    return modelId === undefined ? editor.copyPattern(box) : this.fit(modelId, { imageId: editor.image.id, box });
  }

  async importPoints(beside: boolean, oneBased: boolean): Promise<void> {
    const { imageIds, warnings } = await call('landmarks.importPoints', {
      imageId: this.editor.image.id,
      beside,
      oneBased,
    });
    const message = `Imported points for ${count(imageIds.length, 'photograph')}.`;
    notices.show({ tone: warnings.length > 0 ? 'warning' : 'info', message, details: warnings });
    await this.editor.refresh();
  }

  async importModel(): Promise<void> {
    await call('landmarks.importModel', this.set.id);
    this.chosen.value = 0;
  }

  private async during<Value>(activity: typeof this.activity, work: Promise<Value>): Promise<Value> {
    this.activity = activity;
    try {
      return await work;
    } finally {
      await this.editor.refresh().finally(() => (this.activity = undefined));
    }
  }
}
