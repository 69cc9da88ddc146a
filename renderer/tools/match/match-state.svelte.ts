import { SvelteMap } from 'svelte/reactivity';
import {
  isPairMatch,
  type Match,
  type MatchMode,
  type MatchSetup,
  type OwnMask,
} from '../../../main/tools/match/api.ts';
import type { OptionValues } from '../../../main/api/options.ts';
import type { Label } from '../../../main/tools/segment/api.ts';
import type { ImageInfo } from '../../../main/projects/overview.ts';
import { call } from '../../state/bridge.ts';
import { count } from '../../state/format.ts';
import { notices } from '../../state/notices.svelte.ts';
import type { ToolProps } from '../index.ts';
import { DEFAULT_VIEW, type ViewOptions } from '../segment/choices.ts';
import type { Editor } from '../segment/editor.svelte.ts';
import type { Pen } from '../segment/pen.svelte.ts';

/** What the three modes share: the setup, the results, the user's own masks, and drawing on a photograph. */
export class MatchState {
  private readonly props: () => ToolProps;
  readonly workspace = $derived.by(() => this.props().workspace);
  readonly set = $derived.by(() => this.props().set);
  readonly image = $derived.by(() => this.props().image);
  readonly inUse = $derived(this.set.images.filter(({ excluded }) => !excluded));

  private setup = $state.raw<MatchSetup>();
  private overview = $state.raw<{ results: Match[]; own: OwnMask[]; labels: Label[] }>();
  /** From the history. Otherwise the newest is shown. */
  chosenId = $state<number>();
  running = $state(false);
  /** The photograph that is being drawn on, and the editor once it has been mounted for it. */
  drawingOn = $state<number>();
  drawing = $state.raw<{ editor: Editor; pen: Pen }>();

  readonly isLoaded = $derived(this.setup !== undefined && this.overview !== undefined);
  readonly mode: MatchMode = $derived(this.setup?.mode ?? (this.set.images.length === 2 ? 'pair' : 'carry'));
  readonly options = $derived(this.setup?.options[this.mode] ?? {});
  readonly labels = $derived(this.overview?.labels ?? []);
  readonly own = $derived(new SvelteMap(this.overview?.own.map((each) => [each.imageId, each])));
  /** Of this mode, newest first. */
  readonly results = $derived(this.overview?.results.filter(({ recipe }) => recipe.mode === this.mode) ?? []);
  readonly isDrawing = $derived(this.drawingOn === this.image.id);

  private readonly savedView = $derived(this.workspace.remembered('match/view', DEFAULT_VIEW));
  readonly view: ViewOptions = $derived({ ...DEFAULT_VIEW, ...this.savedView.value });

  constructor(props: () => ToolProps) {
    this.props = props;
    void call('match.setup', this.set.id).then((setup) => (this.setup = setup));
    // The set is a new object whenever its photographs or results have changed.
    $effect(() => void this.reload());
  }

  async reload(): Promise<void> {
    this.overview = await call('match.overview', this.set.id);
  }

  imageOf(imageId: number): ImageInfo | undefined {
    return this.set.images.find(({ id }) => id === imageId);
  }

  setMode(mode: MatchMode): void {
    this.drawingOn = this.chosenId = undefined;
    this.change({ mode });
  }

  setOptions(options: OptionValues): void {
    this.change({ options: { ...this.setup?.options, [this.mode]: options } });
  }

  changeView(changes: Partial<ViewOptions>): void {
    this.savedView.value = { ...this.view, ...changes };
  }

  /** Waits for a run, which gives its result's id, and shows that result. */
  async follow(run: Promise<number>): Promise<void> {
    [this.running, this.drawingOn] = [true, undefined];
    try {
      await run;
      await this.reload();
      this.chosenId = undefined;
    } finally {
      this.running = false;
    }
  }

  async sendToSegment(result: Match): Promise<void> {
    const handed = await call('match.handOverAll', result.id);
    const kept = isPairMatch(result) || this.own.size === 0 ? '' : ' Your own are as they were.';
    notices.show({ tone: 'info', message: `Segment now has ${count(handed, 'mask')} from Match.${kept}` });
    this.workspace.remembered<string>(`tool/${this.set.id}`, 'segment').value = 'segment';
  }

  private change(changes: Partial<MatchSetup>): void {
    this.setup = { options: {}, ...this.setup, ...changes };
    void call('match.saveSetup', { setId: this.set.id, setup: this.setup });
  }
}
