import { imageIdOf } from '../../../main/api/results.ts';
import {
  partnerOf,
  type Structures,
  type StructuresOptions,
  structuresSetup,
  type StructuresSetup,
} from '../../../main/tools/structures/api.ts';
import { needsMatches } from '../../../native-worker/tools/structures/api/fit.ts';
import { call } from '../../state/bridge.ts';
import { type ToolProps, ToolState } from '../../state/tool.svelte.ts';

/** Holds the Structures tool's work on one set: how the next run is set up, and the result that is chosen. */
export class StructuresState extends ToolState<StructuresSetup> {
  /** The stage picks out this model, which the pointer is on in the list. */
  highlighted = $state<number>();

  readonly partner = $derived(partnerOf(this.set.images, this.image.id, this.setup));
  readonly canRun = $derived.by(() => {
    const { find } = this.setup.options;
    return this.isLoaded && !this.running && find !== 'gaussian' && (!needsMatches(find) || Boolean(this.partner));
  });

  private readonly shown = this.fetch(
    () => this.shownId,
    (id) => call('structures.result', id),
  );
  /** This says which of the chosen result's photographs is in view: 0, 1, or -1 for neither. */
  readonly side = $derived(this.shown.latest?.recipe.images.findIndex(({ id }) => id === this.image.id) ?? -1);
  /** The chosen result shows unless it is of other photographs than the one in view. */
  readonly result = $derived(this.side >= 0 || this.shown.latest?.recipe.points ? this.shown.latest : undefined);

  constructor(props: () => ToolProps) {
    super(props, 'structures', structuresSetup);
  }

  changeOptions(changes: Partial<StructuresOptions>): void {
    this.change({ options: { ...this.setup.options, ...changes } });
  }

  /** Goes to the result, and to its photograph if that is still in the set. */
  override async show(resultId: number): Promise<void> {
    const [first] = (await call('structures.result', resultId)).recipe.images;
    super.show(resultId);
    if (this.imageWith(first?.id)) this.workspace.selectImage(first.id);
  }

  async run(): Promise<void> {
    await this.produce(call('structures.run', this.image.id));
  }

  async alignOn({ id, setId, recipe }: Structures, label: number): Promise<void> {
    await call('structures.alignOnPlane', { resultId: id, label });
    this.workspace.chosenResult('align', setId).value = 0;
    this.workspace.openTool('align', setId, recipe.images[1].id);
  }

  async sendToSegment(result: Structures): Promise<void> {
    await call('structures.toSegment', result.id);
    this.workspace.openTool('segment', result.setId, imageIdOf(result));
  }
}
