import { onDestroy, untrack } from 'svelte';
import type { Label } from '../../../db/labels.ts';
import type { OptionValues } from '../../../main/api/options.ts';
import { type Draft, type DrawnStep, isBlank } from '../../../main/tools/segment/api.ts';
import type { MaskImportReport } from '../../../main/tools/segment/import.ts';
import { toFailure } from '../../../native-worker/api/errors.ts';
import type { GuessForm } from '../../../native-worker/tools/segment/api/refine.ts';
import type { Labelling } from '../../../native-worker/tools/segment/api/segment.ts';
import { call } from '../../state/bridge.ts';
import { count } from '../../state/format.ts';
import { onInterim } from '../../state/interim.ts';
import { notices } from '../../state/notices.svelte.ts';
import { SetState, type ToolProps } from '../../state/tool.svelte.ts';

type SegmentOverview = Awaited<ReturnType<typeof call<'segment.overview'>>>;

/** How long a photograph must stay in view before the engine loads it, so that stepping through a set stays quick. */
const SETTLE_MS = 250;

/** The open photograph's history and labels, kept in step with the project. */
export class Editor extends SetState {
  overview = $state.raw<SegmentOverview>();
  /** Both are of the open photograph, and undefined until they have loaded. */
  draft = $state.raw<Draft>();
  labelling = $state.raw<Labelling>();
  /** Why there is no labelling, or only an old one. */
  failure = $state<string>();
  learning = $state(false);
  /** The pen has just been lifted, and the labels that follow from that have yet to come. */
  awaitsMask = $state(false);

  private asking = $state(0);
  private solving = $state(false);
  private outdated = false;
  /** The overview reads every history in the project, so a stroke that changes nothing in it does not load it. */
  private overviewOutdated = true;
  private closed = false;

  readonly busy = $derived(this.asking > 0 || this.solving);
  readonly blank = $derived(!this.draft || isBlank(this.draft));
  readonly labels = $derived(this.overview?.labels ?? []);
  readonly source = $derived(this.overview?.source ?? 'drawn');

  constructor(props: () => ToolProps) {
    super(props);
    onDestroy(() => (this.closed = true));
    onInterim<SegmentOverview['started'][number]>('segment', (masked) => {
      const others = this.overview?.started.filter(({ imageId }) => !masked[imageId]) ?? [];
      this.overview &&= { ...this.overview, started: [...others, ...Object.values(masked)] };
      if (masked[this.image.id]) void this.reload();
    });
    $effect.pre(() => {
      const { id, missing } = this.image;
      untrack(() => this.open(id));
      // A failure here is met again, and shown, when the photograph is solved.
      const timer = setTimeout(() => missing || call('segment.warmUp', id).catch(() => undefined), SETTLE_MS);
      return () => {
        clearTimeout(timer);
        void call('segment.interrupt');
      };
    });
  }

  async add(gesture: DrawnStep): Promise<void> {
    const { draft, blank } = this;
    const adding = call('segment.add', { imageId: this.image.id, gesture });
    if (!draft || gesture.kind === 'clear') return this.change(adding);
    // It shows at once, or a stroke would blink as it passes from the pen to the project.
    this.draft = { ...draft, edits: [...draft.edits, gesture], canUndo: true, canRedo: false, finished: false };
    this.overviewOutdated ||= blank || draft.finished;
    this.awaitsMask = true;
    // Calls are handled in order, so the solve need not wait to hear that the step is saved.
    void this.solve();
    try {
      await adding;
    } catch (error) {
      await this.reload();
      throw error;
    }
  }

  undo = (): Promise<void> => this.change(call('segment.undo', this.image.id));
  redo = (): Promise<void> => this.change(call('segment.redo', this.image.id));
  finish = (finished: boolean): Promise<void> =>
    this.change(call('segment.finish', { imageId: this.image.id, finished }));
  importOne = (form: GuessForm): Promise<void> =>
    call('segment.import', { imageId: this.image.id, form }).then(this.reload);
  forget = (): Promise<void> => call('segment.forget', this.source).then(this.reload);
  saveLabel = (label: Label): Promise<void> => call('segment.saveLabel', label).then(() => this.loadOverview());
  removeLabel = (value: number): Promise<void> => call('segment.removeLabel', value).then(() => this.loadOverview());

  async finishAndGoOn(): Promise<void> {
    const { id } = this.image;
    await this.finish(true);
    if (this.isOpen(id)) this.workspace.step(1);
  }

  async addLabel(): Promise<Label> {
    const added = await call('segment.addLabel');
    await this.loadOverview();
    return added;
  }

  async saveOptions(options: OptionValues): Promise<void> {
    await call('segment.saveOptions', { source: this.source, options });
    await Promise.all([this.loadOverview(), this.reload()]);
  }

  importSet = (form: GuessForm): Promise<void> =>
    this.announce('Refined', call('segment.importFolder', { setId: this.set.id, form }));
  importAnnotations = (kind: 'file' | 'folder'): Promise<void> =>
    this.announce('Imported the masks of', call('segment.importAnnotations', { setId: this.set.id, kind }));

  async learn(): Promise<void> {
    this.learning = true;
    const { adopted, heldOut, warnings } = await call('segment.learn', this.source).finally(
      () => (this.learning = false),
    );
    const [before, after] = [heldOut.before, heldOut.after].map(({ iou }) => `${(100 * iou).toFixed(1)}%`);
    const message = adopted
      ? `Learned: overlap on photographs left out rose from ${before} to ${after}`
      : `Nothing changed: on photographs left out, the learned settings gave an overlap of ${after} against ${before}. Finish more, and try again.`;
    notices.show({ tone: adopted && warnings.length === 0 ? 'info' : 'warning', message, details: warnings });
    await this.reload();
  }

  private async announce(verb: string, importing: Promise<MaskImportReport>): Promise<void> {
    const { imported, skipped, failures } = await importing.finally(this.reload);
    const action = imported.length > 0 ? { label: 'Undo', run: () => this.undoImport(imported) } : undefined;
    notices.report(`${verb} ${count(imported.length, 'photograph')}`, [...failures, ...skipped], action);
  }

  private async undoImport(imported: MaskImportReport['imported']): Promise<void> {
    const undone = await call('segment.undoImport', imported).finally(this.reload);
    const kept = undone < imported.length ? '; the others have been worked on since' : '';
    notices.show({ tone: 'info', message: `Undid the import in ${count(undone, 'photograph')}${kept}` });
  }

  private readonly reload = async (): Promise<void> => {
    if (!this.closed) await this.change(call('segment.draft', this.image.id));
  };

  private isOpen(imageId: number): boolean {
    return !this.closed && imageId === this.image.id;
  }

  private open(imageId: number): void {
    this.awaitsMask = false;
    this.draft = this.labelling = this.failure = undefined;
    void this.change(call('segment.draft', imageId));
  }

  private async change(asked: Promise<Draft>): Promise<void> {
    this.asking++;
    try {
      const draft = await asked;
      if (this.closed) return;
      this.overviewOutdated = true;
      if (draft.imageId === this.image.id) this.draft = draft;
      void this.solve();
    } finally {
      this.asking--;
    }
  }

  /** One solve at a time. Whatever changes meanwhile is taken in by a single further one. */
  private async solve(): Promise<void> {
    this.outdated = true;
    if (this.solving) return;
    this.solving = true;
    while (this.outdated && !this.closed) {
      this.outdated = false;
      await this.loadLabelling();
      this.awaitsMask = false;
    }
    this.solving = false;
    if (this.overviewOutdated && !this.closed) await this.loadOverview();
  }

  private async loadLabelling(): Promise<void> {
    const { id, missing } = this.image;
    try {
      const labelling = this.blank || missing ? undefined : await call('segment.labelling', id);
      if (this.isOpen(id)) [this.labelling, this.failure] = [labelling, undefined];
    } catch (error) {
      const { kind, message } = toFailure(error);
      if (this.isOpen(id) && kind !== 'cancelled') this.failure = message;
    }
  }

  private async loadOverview(): Promise<void> {
    this.overviewOutdated = false;
    this.overview = await call('segment.overview', { setId: this.set.id, source: this.draft?.source ?? 'drawn' });
  }
}
