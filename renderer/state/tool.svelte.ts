// Every tool's state is built on one of these classes.
import { tick } from 'svelte';
import type { z } from 'zod';
import { imageIdOf, inUse, type PhotoResult } from '../../main/api/results.ts';
import type { Calls } from '../../main/calls/index.ts';
import type { ImageInfo, SetInfo } from '../../main/projects/overview.ts';
import { call } from './bridge.ts';
import { Fetched } from './fetched.svelte.ts';
import { onInterim } from './interim.ts';
import type { Remembered, Workspace } from './workspace.svelte.ts';

/** A tool is mounted afresh for each set, and only while the set has a photograph. */
export interface ToolProps {
  workspace: Workspace;
  set: SetInfo;
  /** This is the photograph that is chosen in the filmstrip. */
  image: ImageInfo;
}

export class SetState {
  readonly workspace: Workspace;
  readonly set = $derived.by(() => this.props().set);
  readonly image = $derived.by(() => this.props().image);
  readonly inUse = $derived(inUse(this.set.images));

  constructor(private readonly props: () => ToolProps) {
    this.workspace = props().workspace;
  }

  imageWith(id: number | null | undefined): ImageInfo | undefined {
    return this.set.images.find((image) => image.id === id);
  }
}

type ToolOf<Name> = Name extends `${infer Tool}.saveSetup` ? Tool : never;

/** Holds a tool's setup for one set, its history, and the job that it is running. */
export class ToolState<Setup, Live = never> extends SetState {
  setup: Setup;
  isLoaded = $state(false);
  running = $state(false);
  /** While a job runs, this has what it has shown of each photograph, by image id. */
  interim = $state.raw<Record<number, Live | undefined>>({});
  /** The job's results then stand in for those of the result on show. */
  readonly isLive = $derived(Object.keys(this.interim).length > 0);
  /** This is the earlier result that the user went back to, or 0 to follow the newest. */
  private readonly chosen: Remembered<number>;
  private readonly fetched: { settled: Promise<void> }[] = [];

  readonly history = $derived.by(() => this.set.results.filter(({ tool }) => tool === this.tool));
  readonly shownId = $derived(this.shownAmong(this.history)?.id);

  constructor(
    props: () => ToolProps,
    private readonly tool: ToolOf<keyof Calls>,
    schema: z.ZodType<Setup>,
  ) {
    super(props);
    this.setup = $state.raw(schema.parse({}));
    this.chosen = this.workspace.chosenResult(tool, this.set.id);
    void this.loadSetup(this.set.id);
    onInterim<Live>(tool, (values) => this.running && (this.interim = { ...this.interim, ...values }));
  }

  change(changes: Partial<Setup>): void {
    this.setup = { ...this.setup, ...changes };
    void call(`${this.tool}.saveSetup`, { setId: this.set.id, setup: this.setup });
  }

  shownAmong<Result extends { id: number }>(results: Result[]): Result | undefined {
    return results.find(({ id }) => id === this.chosen.value) ?? results.at(0);
  }

  show(resultId: number): void {
    this.chosen.value = resultId === this.history[0]?.id ? 0 : resultId;
  }

  /** Fetches something that a new result changes. Declare each after those that its key depends on. */
  fetch<Key, Value>(keyOf: () => Key | undefined, ask: (key: Key) => Promise<Value>): Fetched<Key, Value> {
    const fetched = new Fetched(keyOf, ask);
    this.fetched.push(fetched);
    return fetched;
  }

  /** Waits for a new result and shows it. What the job showed meanwhile stays until the result has loaded. */
  produce<Result>(making: Promise<Result>): Promise<Result> {
    return this.during(async () => {
      const result = await making;
      this.chosen.value = 0;
      for (const each of this.fetched) await tick().then(() => each.settled);
      return result;
    });
  }

  protected async during<Value>(work: () => Promise<Value>): Promise<Value> {
    this.running = true;
    try {
      return await work();
    } finally {
      [this.running, this.interim] = [false, {}];
    }
  }

  protected async loadSetup(setId: number): Promise<void> {
    this.setup = (await call(`${this.tool}.setup`, setId)) as Setup;
    this.isLoaded = true;
  }
}

/** This suits a tool whose results each belong to one photograph. */
export abstract class PhotoToolState<Setup, Result extends PhotoResult, Live = never> extends ToolState<Setup, Live> {
  // The set is a new object whenever its photographs or results have changed.
  private readonly all = this.fetch(
    () => this.set,
    ({ id }) => this.askResults(id),
  );
  /** These are of the photograph in view, newest first. */
  readonly results = $derived(this.resultsOf(this.image));
  readonly result = $derived(this.shownAmong(this.results));
  /** An export takes the result on show, and the newest of every other photograph in use. */
  readonly exported = $derived(
    this.set.images.flatMap((image) =>
      image.id === this.image.id ? (this.result ?? []) : this.resultsOf(image).slice(0, image.excluded ? 0 : 1),
    ),
  );

  resultsOf({ id }: ImageInfo): Result[] {
    return this.all.latest?.filter((result) => imageIdOf(result) === id) ?? [];
  }

  protected abstract askResults(setId: number): Promise<Result[]>;
}
