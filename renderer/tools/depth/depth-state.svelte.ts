import { type Depth, type DepthSetup, depthSetup, imageIdOf, viewsFor } from '../../../main/tools/depth/api.ts';
import type { OptionValues } from '../../../main/api/options.ts';
import type { ImageInfo } from '../../../main/projects/overview.ts';
import {
  DEPTH_PRIORS,
  type DepthMap,
  depthSettings,
  methodFor,
  optionsOf,
} from '../../../native-worker/tools/depth/api/depth.ts';
import { call } from '../../state/bridge.ts';
import type { Remembered } from '../../state/workspace.svelte.ts';
import type { ToolProps } from '../index.ts';
import { type Look, needsDepth } from './looks.ts';
import { colouredSpan, type Span } from './paint.ts';

const POLL_MS = 120;

/** The Depth tool on one set: how the next run is set up, and the map on show. */
export class DepthState {
  setup = $state.raw<DepthSetup>(depthSetup.parse({}));
  /** Of the whole set, newest first. */
  results = $state.raw<Depth[]>([]);
  isLoaded = $state(false);
  /** The earlier result that the user went back to. */
  chosenId = $state<number>();
  /** The run under way, and its current best. */
  private pending = $state.raw<{ imageId: number; best?: DepthMap }>();
  /** The last map that arrived. A finished run's best stands in for its result's until that has loaded. */
  private loaded = $state.raw<{ resultId: number; map: DepthMap; isStandIn?: boolean }>();
  private picked = $state.raw<{ resultId?: number; span: Span }>();
  private readonly wantedLook: Remembered<Look>;

  readonly set = $derived.by(() => this.props().set);
  readonly image = $derived.by(() => this.props().image);
  readonly views = $derived(viewsFor(this.set.images, this.image.id, this.setup));
  readonly options = $derived(depthSettings.parse(this.setup.options));
  readonly method = $derived(methodFor(this.options, this.setup.row));
  readonly history = $derived(this.resultsOf(this.image));
  readonly result = $derived(this.history.find(({ id }) => id === this.chosenId) ?? this.history.at(0));
  readonly running = $derived(this.pending !== undefined);
  readonly canRun = $derived(
    this.isLoaded && !this.running && this.views.length > 0 && !this.views.some(({ missing }) => missing),
  );

  readonly best = $derived(this.pending?.imageId === this.image.id ? this.pending.best : undefined);
  readonly map = $derived(this.best ?? (this.loaded?.resultId === this.result?.id ? this.loaded?.map : undefined));
  readonly isLoading = $derived(Boolean(this.result && !this.image.missing && (!this.map || this.loaded?.isStandIn)));
  readonly span = $derived<Span>(this.map ? colouredSpan(this.map) : [0, 1]);

  constructor(private readonly props: () => ToolProps) {
    this.wantedLook = props().workspace.remembered<Look>('depth/look', 'depth');
    void call('depth.setup', props().set.id).then((setup) => {
      this.setup = setup;
      this.isLoaded = true;
    });
    $effect(() => {
      let isCurrent = true;
      void call('depth.results', this.set.id).then((results) => isCurrent && (this.results = results));
      return () => (isCurrent = false);
    });
    const wantedId = $derived(this.image.missing ? undefined : this.result?.id);
    $effect(() => {
      const resultId = wantedId;
      let isCurrent = true;
      if (resultId) void call('depth.map', resultId).then((map) => isCurrent && (this.loaded = { resultId, map }));
      return () => (isCurrent = false);
    });
  }

  get workspace() {
    return this.props().workspace;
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

  resultsOf({ id }: ImageInfo): Depth[] {
    return this.results.filter((result) => imageIdOf(result) === id);
  }

  /** Options that the method in force can't take are dropped, so that nothing hidden makes a run fail. */
  change(changes: Partial<DepthSetup>): void {
    const setup = { ...this.setup, ...changes };
    const wanted: OptionValues = setup.row ? { ...setup.options, method: undefined, motion: undefined } : setup.options;
    const settings = depthSettings.parse(wanted);
    const method = methodFor(settings, setup.row);
    const suits = ([name, value]: [string, unknown]): boolean =>
      value !== undefined &&
      (name === 'prior'
        ? DEPTH_PRIORS[method].some((prior) => prior === value)
        : name !== 'motion' || optionsOf(method).includes(name));
    this.setup = { ...setup, options: Object.fromEntries(Object.entries(wanted).filter(suits)) };
    void call('depth.saveSetup', { setId: this.set.id, setup: this.setup });
  }

  async run(): Promise<void> {
    const imageId = this.image.id;
    this.pending = { imageId };
    if (this.wantedLook.value === 'photo') this.look = 'depth';
    const poll = setInterval(async () => {
      const best = await call('depth.best', imageId);
      if (best && this.pending) this.pending = { imageId, best };
    }, POLL_MS);
    try {
      const result = await call('depth.run', imageId);
      const { best } = this.pending;
      if (best && imageId === this.image.id && this.loaded?.resultId !== result.id)
        this.loaded = { resultId: result.id, map: best, isStandIn: true };
      this.results = [result, ...this.results.filter(({ id }) => id !== result.id)];
      this.chosenId = undefined;
    } finally {
      clearInterval(poll);
      this.pending = undefined;
    }
  }

  async sendToSegment({ id }: Depth): Promise<void> {
    const { workspace, set, image } = this;
    await call('depth.toSegment', { resultId: id, selection: this.openSelection });
    workspace.selectImage(image.id, set.id);
    workspace.remembered(`tool/${set.id}`, 'segment').value = 'segment';
  }
}
