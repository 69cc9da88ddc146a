import type { OptionValues } from '../../../main/api/options.ts';
import { imageIdOf } from '../../../main/api/results.ts';
import { type DepthRun, depthSetup, type DepthSetup, viewsFor } from '../../../main/tools/depth/api.ts';
import {
  DEPTH_PRIORS,
  type DepthMap,
  depthSettings,
  methodFor,
  optionsOf,
} from '../../../native-worker/tools/depth/api/depth.ts';
import { call } from '../../state/bridge.ts';
import { PhotoToolState, type ToolProps } from '../../state/tool.svelte.ts';
import { type Look, needsDepth } from './looks.ts';
import { colouredSpan, type Span } from './paint.ts';

/** Holds the Depth tool's work on one set: how the next run is set up, and the map on show. */
export class DepthState extends PhotoToolState<DepthSetup, DepthRun, DepthMap> {
  private picked = $state.raw<{ resultId?: number; span: Span }>();
  private readonly wantedLook = this.workspace.remembered<Look>('depth/look', 'depth');
  private readonly stored = this.fetch(
    () => (this.image.missing ? undefined : this.result?.id),
    (id) => call('depth.map', id),
  );

  readonly views = $derived(viewsFor(this.set.images, this.image.id, this.setup));
  readonly options = $derived(depthSettings.parse(this.setup.options));
  readonly method = $derived(methodFor(this.options, this.setup.row));
  readonly canRun = $derived(
    this.isLoaded && !this.running && this.views.length > 0 && !this.views.some(({ missing }) => missing),
  );

  readonly best = $derived(this.interim[this.image.id]);
  readonly map = $derived(this.best ?? this.stored.current);
  readonly isLoading = $derived(Boolean(this.result && !this.image.missing && !this.stored.current));
  readonly span = $derived<Span>(this.map ? colouredSpan(this.map) : [0, 1]);

  constructor(props: () => ToolProps) {
    super(props, 'depth', depthSetup);
  }

  get look(): Look {
    if (!this.map) return 'photo';
    return this.allows(this.wantedLook.value) ? this.wantedLook.value : 'depth';
  }

  set look(look: Look) {
    this.wantedLook.value = look;
  }

  /** At first, the nearer half. An end that is at the end of the colours takes in the strays beyond it too. */
  get selection(): Span {
    const [least, most] = this.span;
    return this.picked && this.picked.resultId === this.result?.id ? this.picked.span : [(least + most) / 2, most];
  }

  get openSelection(): Span {
    const [[from, to], [least, most]] = [this.selection, this.span];
    return [from <= least ? -Number.MAX_VALUE : from, to >= most ? Number.MAX_VALUE : to];
  }

  select(from: number, to: number): void {
    const [least, most] = this.span;
    this.picked = { resultId: this.result?.id, span: [Math.max(from, least), Math.min(to, most)] };
    this.look = 'selection';
  }

  allows(look: Look): boolean {
    return this.map !== undefined && !(needsDepth(look) && this.map.summary.kind === 'motion');
  }

  /** Options that the method in force can't take are dropped, so that nothing hidden makes a run fail. */
  override change(changes: Partial<DepthSetup>): void {
    const setup = { ...this.setup, ...changes };
    const wanted: OptionValues = setup.row ? { ...setup.options, method: undefined, motion: undefined } : setup.options;
    const settings = depthSettings.parse(wanted);
    const method = methodFor(settings, setup.row);
    const suits = ([name, value]: [string, unknown]): boolean =>
      value !== undefined &&
      (name === 'prior'
        ? DEPTH_PRIORS[method].some((prior) => prior === value)
        : name !== 'motion' || optionsOf(method).includes(name));
    super.change({ ...setup, options: Object.fromEntries(Object.entries(wanted).filter(suits)) });
  }

  async run(): Promise<void> {
    if (this.wantedLook.value === 'photo') this.look = 'depth';
    await this.produce(call('depth.run', this.image.id));
  }

  async sendToSegment(result: DepthRun): Promise<void> {
    await call('depth.toSegment', { resultId: result.id, selection: this.openSelection });
    this.workspace.openTool('segment', result.setId, imageIdOf(result));
  }

  protected askResults(setId: number): Promise<DepthRun[]> {
    return call('depth.results', setId);
  }
}
