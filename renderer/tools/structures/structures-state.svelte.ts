import {
  partnerOf,
  type Structures,
  type StructuresOptions,
  type StructuresSetup,
  structuresSetup,
} from '../../../main/tools/structures/api.ts';
import { needsMatches } from '../../../native-worker/tools/structures/api/fit.ts';
import { call } from '../../state/bridge.ts';
import type { Remembered } from '../../state/workspace.svelte.ts';
import type { ToolProps } from '../index.ts';

/** The Structures tool on one set: how the next run is set up, and the result that is chosen. */
export class StructuresState {
  setup = $state.raw<StructuresSetup>(structuresSetup.parse({}));
  isLoaded = $state(false);
  running = $state(false);
  /** The model that the pointer is on in the list, which the stage picks out. */
  highlighted = $state<number>();
  private loaded = $state.raw<Structures>();
  /** The earlier result that the user went back to; 0 follows the newest. */
  private readonly chosen: Remembered<number>;

  readonly set = $derived.by(() => this.props().set);
  readonly image = $derived.by(() => this.props().image);
  readonly history = $derived(this.set.results.filter(({ tool }) => tool === 'structures'));
  readonly partner = $derived(partnerOf(this.set.images, this.image.id, this.setup));
  readonly canRun = $derived.by(() => {
    const { find } = this.setup.options;
    return this.isLoaded && !this.running && find !== 'gaussian' && (!needsMatches(find) || Boolean(this.partner));
  });

  private readonly chosenId = $derived.by(
    () => (this.history.find(({ id }) => id === this.chosen.value) ?? this.history.at(0))?.id,
  );
  /** Which of the chosen result's photographs is in view: 0, 1, or -1 for neither. */
  readonly side = $derived(this.loaded?.recipe.images.findIndex(({ id }) => id === this.image.id) ?? -1);
  /** The chosen result, unless it is of other photographs than the one in view. */
  readonly result = $derived(this.side >= 0 || this.loaded?.recipe.points ? this.loaded : undefined);

  constructor(private readonly props: () => ToolProps) {
    const { workspace, set } = props();
    this.chosen = workspace.remembered(`structures/result/${set.id}`, 0);
    void call('structures.setup', set.id).then((setup) => {
      this.setup = setup;
      this.isLoaded = true;
    });

    $effect(() => {
      const id = this.chosenId;
      let isWanted = true;
      if (id === undefined) this.loaded = undefined;
      else void call('structures.result', id).then((result) => isWanted && (this.loaded = result));
      return () => (isWanted = false);
    });
  }

  get workspace() {
    return this.props().workspace;
  }

  change(changes: Partial<StructuresSetup>): void {
    this.setup = structuresSetup.parse({ ...this.setup, ...changes });
    void call('structures.saveSetup', { setId: this.set.id, setup: this.setup });
  }

  changeOptions(changes: Partial<StructuresOptions>): void {
    this.change({ options: { ...this.setup.options, ...changes } });
  }

  /** Goes to the result, and to its photograph if that is still in the set. */
  async show(resultId: number): Promise<void> {
    const [first] = (await call('structures.result', resultId)).recipe.images;
    this.chosen.value = resultId === this.history[0]?.id ? 0 : resultId;
    if (this.set.images.some(({ id }) => id === first?.id)) this.workspace.selectImage(first.id);
  }

  async run(on: 'photograph' | 'points'): Promise<void> {
    this.running = true;
    try {
      await (on === 'points' ? call('structures.runOnPoints', this.set.id) : call('structures.run', this.image.id));
      this.chosen.value = 0;
    } finally {
      this.running = false;
    }
  }

  async alignOn({ id, recipe }: Structures, label: number): Promise<void> {
    await call('structures.alignOnPlane', { resultId: id, label });
    this.workspace.remembered(`align/result/${this.set.id}`, 0).value = 0;
    this.openIn('align', recipe.images[1].id);
  }

  async sendToSegment({ id, recipe }: Structures): Promise<void> {
    await call('structures.toSegment', id);
    this.openIn('segment', recipe.images[0].id);
  }

  private openIn(tool: string, imageId: number): void {
    const { workspace, set } = this;
    workspace.selectImage(imageId, set.id);
    workspace.remembered(`tool/${set.id}`, tool).value = tool;
  }
}
