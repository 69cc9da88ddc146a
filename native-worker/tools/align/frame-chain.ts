import type { AlignOptions } from './api/align.ts';
import { compose, IDENTITY } from '../../api/geometry.ts';
import type { Job } from '../../host/job.ts';
import { Arena } from '../../parallel/index.ts';
import { type FrameAlignment, throughNeighbour } from '../../solvers/alignment/align-frame.ts';
import { dependOnNeighbour, type Neighbour, type Route, type Routes } from '../../solvers/alignment/chain.ts';
import type { SharedPicture } from '../../solvers/alignment/picture.ts';
import {
  chooseRouteTask,
  findRoutesTask,
  finishRouteTask,
  type SharedAlignment,
  type SharedProblem,
} from '../../solvers/alignment/tasks.ts';
import { RANK } from '../../solvers/alignment/verdict.ts';
import { during, type Monitor } from '../../solvers/monitor.ts';

/** A promise that is settled from outside, and may fail without anyone waiting for it. */
export class Deferred<Value> {
  resolve!: (value: Value) => void;
  reject!: (error: unknown) => void;
  readonly promise = new Promise<Value>((resolve, reject) => Object.assign(this, { resolve, reject }));

  constructor() {
    this.promise.catch(() => undefined);
  }
}

type Anchor = Neighbour<SharedPicture> | undefined;

/** What a frame tells the next in its chain, each thing as soon as it is known. One that fails passes its own neighbour on. */
export class Handover {
  readonly prepared = new Deferred<Anchor>();
  readonly rough = new Deferred<Anchor>();
  readonly final = new Deferred<Anchor>();

  /** For a frame that has no picture. */
  async passOn(before?: Handover): Promise<Anchor> {
    this.prepared.resolve(await before?.prepared.promise);
    this.rough.resolve(await before?.rough.promise);
    return before?.final.promise;
  }

  fail(error: unknown): void {
    for (const each of [this.prepared, this.rough, this.final]) each.reject(error);
  }
}

/** Aligns frames at the same time. Each waits for the one before only where it needs to, so timing changes nothing. */
export class FrameAligner implements Disposable {
  private readonly finders;
  private readonly choosers;
  private readonly finishers;

  constructor(
    private readonly job: Job,
    private readonly options: AlignOptions,
  ) {
    this.finders = job.tasks(findRoutesTask, options);
    this.choosers = job.tasks(chooseRouteTask, options);
    this.finishers = job.tasks(finishRouteTask, options);
  }

  /** Gives the frame's alignment, and the neighbour for the frame after it. The caller settles `own.final` with that. */
  async align(
    index: number,
    alone: SharedProblem,
    [before, own]: [Handover | undefined, Handover],
    monitor: Monitor,
  ): Promise<[FrameAlignment, Anchor]> {
    using arena = new Arena();
    const itself = {
      index,
      picture: alone.frame,
      transform: { matrix: IDENTITY },
      model: 'translation',
      verdict: 'aligned',
    } as const;
    own.prepared.resolve(itself);
    const beside = (neighbour: Anchor): SharedProblem => ({ ...alone, neighbour });
    const find = (neighbour: Anchor) => this.finders.start(arena, beside(neighbour), during(monitor, 0, 0.5));
    const choose = async (neighbour: Anchor, routes: Routes<SharedAlignment>): Promise<Route<SharedAlignment>> =>
      routes.link
        ? this.choosers.start(arena, [beside(neighbour), routes], during(monitor, 0.5, 0.6))
        : { found: routes.direct, isLink: false };
    const finish = (neighbour: Anchor, route: Route<SharedAlignment>) =>
      this.finishers.start(arena, [beside(neighbour), route], during(monitor, 0.6, 1));

    // A region moves with the neighbour. Otherwise its picture is enough, unless it then turns out to have failed.
    const chains = this.options.chain !== 'never' ? before : undefined;
    let neighbour = await (alone.region ? chains?.rough : chains?.prepared)?.promise;
    let routes = await find(neighbour);
    if (dependOnNeighbour(routes, this.options)) {
      const assumed = neighbour;
      neighbour = await chains?.rough.promise;
      if (neighbour?.index !== assumed?.index) routes = await find(neighbour);
    }
    const route = await choose(neighbour, routes);
    const { matrix, verdict } = route.found.hypothesis;
    const via = route.isLink ? neighbour : undefined;
    const rough = via
      ? {
          ...itself,
          transform: { matrix: compose(matrix, via.transform.matrix) },
          verdict: RANK[via.verdict] < RANK[verdict] ? via.verdict : verdict,
        }
      : { ...itself, transform: { matrix }, verdict };
    own.rough.resolve(verdict === 'failed' ? neighbour : rough);

    let found = await finish(neighbour, route);
    const settled = await before?.final.promise;
    if (via && settled && RANK[settled.verdict] < RANK[via.verdict]) {
      // The neighbour looked better than it proved, so the reference may be the better route after all.
      const second = await choose(settled, routes);
      if (!second.isLink) found = await finish(settled, second);
    }
    const alignment = this.job.solve(() => throughNeighbour(found, beside(settled)));
    if (verdict === 'failed') return [alignment, settled];
    // Later frames may have linked to it by now, so a frame that fails only when refined stays in the chain, in doubt.
    if (!alignment.matrix || !alignment.model) return [alignment, { ...rough, verdict: 'doubtful' }];
    const transform = { matrix: alignment.matrix, radial: alignment.radial };
    return [alignment, { ...itself, transform, model: alignment.model, verdict: alignment.verdict }];
  }

  [Symbol.dispose](): void {
    for (const group of [this.finders, this.choosers, this.finishers]) group[Symbol.dispose]();
  }
}
