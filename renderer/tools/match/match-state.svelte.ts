import { SvelteMap } from 'svelte/reactivity';
import type { OptionValues } from '../../../main/api/options.ts';
import {
  isPairMatch,
  type LiveFrame,
  type MatchMode,
  matchSetup,
  type MatchSetup,
  type StoredMatch,
} from '../../../main/tools/match/api.ts';
import type { PairSketch } from '../../../native-worker/tools/match/api/pair.ts';
import { call } from '../../state/bridge.ts';
import { count } from '../../state/format.ts';
import { notices } from '../../state/notices.svelte.ts';
import { type ToolProps, ToolState } from '../../state/tool.svelte.ts';
import { DEFAULT_VIEW } from '../segment/choices.ts';
import type { Editor } from '../segment/editor.svelte.ts';
import type { Pen } from '../segment/pen.svelte.ts';

/** Holds what the three modes share: the setup, the results, the user's own masks, and drawing on a photograph. */
export class MatchState extends ToolState<MatchSetup, LiveFrame | PairSketch> {
  // The set is a new object whenever its photographs or results have changed.
  private readonly stored = this.fetch(
    () => this.set,
    ({ id }) => call('match.overview', id),
  );
  readonly reload = this.stored.reload;
  private readonly overview = $derived(this.stored.latest);
  readonly view = this.workspace.rememberedFields('match/view', DEFAULT_VIEW);
  /** The photograph that is being drawn on, and the editor once it has been mounted for it. */
  drawingOn = $state<number>();
  drawing = $state.raw<{ editor: Editor; pen: Pen }>();

  readonly isReady = $derived(this.isLoaded && this.overview !== undefined);
  readonly mode: MatchMode = $derived(this.setup.mode ?? (this.set.images.length === 2 ? 'pair' : 'carry'));
  readonly options = $derived(this.setup.options[this.mode] ?? {});
  readonly labels = $derived(this.overview?.labels ?? []);
  readonly own = $derived(new SvelteMap(this.overview?.own.map((each) => [each.imageId, each])));
  /** Of this mode, newest first. */
  readonly results = $derived(this.overview?.results.filter(({ recipe }) => recipe.mode === this.mode) ?? []);
  readonly isDrawing = $derived(this.drawingOn === this.image.id);

  constructor(props: () => ToolProps) {
    super(props, 'match', matchSetup);
  }

  setMode(mode: MatchMode): void {
    this.drawingOn = undefined;
    this.show(0);
    this.change({ mode });
  }

  setOptions(options: OptionValues): void {
    this.change({ options: { ...this.setup.options, [this.mode]: options } });
  }

  override produce<Result>(making: Promise<Result>): Promise<Result> {
    this.drawingOn = undefined;
    return super.produce(making);
  }

  async sendToSegment(result: StoredMatch): Promise<void> {
    const handed = await call('match.handOverAll', result.id);
    const kept = isPairMatch(result) || this.own.size === 0 ? '' : ' Your own are as they were.';
    notices.show({ tone: 'info', message: `Segment now has ${count(handed, 'mask')} from Match.${kept}` });
    this.workspace.openTool('segment', result.setId);
  }
}
