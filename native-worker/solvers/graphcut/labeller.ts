import type { Arena } from '../../parallel/index.ts';
import { type Monitor, unmonitored } from '../monitor.ts';
import { type Adjacency, adjacencyOf, DataTable, type Energy, energyOf } from './energy.ts';
import { ExpansionCut } from './expansion-cut.ts';
import { LabelUse } from './label-use.ts';
import { RecycledCuts } from './recycled-cuts.ts';

const END = -1;

/** A labelling and its energy, which single moves lower. All the memory that moves need is allocated here, once. */
export class Labeller {
  readonly labelling: Int32Array;
  energy = 0;
  readonly use: LabelUse;
  private readonly data: DataTable;
  private readonly adjacency: Adjacency;
  private readonly cut: ExpansionCut;
  /** The sites of a move, and the labels that they had before it. */
  private readonly touched: Int32Array;
  private readonly before: Int32Array;
  /** A linked list of sites for each label, so that a swap visits only its own. */
  private readonly head: Int32Array;
  private readonly next: Int32Array;
  private listed = false;
  private recycled?: RecycledCuts;

  constructor(
    private readonly arena: Arena,
    private readonly problem: Energy,
    start?: Int32Array,
  ) {
    this.labelling = new Int32Array(problem.sites);
    this.use = new LabelUse(problem);
    this.data = new DataTable(problem);
    this.adjacency = adjacencyOf(problem.sites, problem.edges);
    this.cut = new ExpansionCut(arena, problem, this.adjacency, this.labelling, this.use);
    this.touched = arena.i32(problem.sites);
    this.before = arena.i32(problem.sites);
    this.head = arena.i32(problem.labels);
    this.next = arena.i32(problem.sites);
    this.restart(start ?? this.labelling);
  }

  restart(labelling: Int32Array): void {
    this.labelling.set(labelling);
    this.use.sitesOfLabel.fill(0);
    this.use.sitesOfSubset.fill(0);
    for (const label of labelling) this.use.count(label, 1);
    this.energy = energyOf(this.problem, labelling).total;
    this.listed = false;
  }

  /** From now on keeps a network for each label, if they fit in `bytes`. Expansions give the same results either way. */
  recycleFlows(bytes: number): void {
    if (this.use.subsets.length || RecycledCuts.bytesFor(this.problem) > bytes) return;
    this.recycled ??= new RecycledCuts(this.arena, this.problem);
  }

  /** Lets any sites take the label, and returns whether the energy fell. Under a metric this is the best such move. */
  expand(label: number, monitor: Monitor = unmonitored): boolean {
    const { cut, labelling, before, energy } = this;
    const moving = this.recycled?.solve(label, labelling, cut.sites, monitor) ?? cut.amongAll(label, monitor);
    for (let i = 0; i < moving; i++) before[i] = labelling[cut.sites[i]];
    this.relabelAll(cut.sites, moving, label);
    if (this.energy >= energy) return this.undo(cut.sites, moving);
    this.listed = false;
    return true;
  }

  /** Lets the sites of two labels exchange them or merge into either, and returns whether the energy fell. */
  swap(first: number, second: number, monitor: Monitor = unmonitored): boolean {
    const { cut, touched, energy } = this;
    if (!this.listed) this.listSites();
    const count = this.gather(second, this.gather(first, 0));
    if (!count) return false;

    // From the merge into the first label, a swap is an expansion of the second among these sites alone.
    let mergedIntoSecond = Infinity;
    if (this.use.subsets.length) mergedIntoSecond = this.relabelAll(touched, count, second);
    const mergedIntoFirst = this.relabelAll(touched, count, first);
    const swapped = this.relabelAll(cut.sites, cut.among(touched, count, second, monitor), second);

    const best = Math.min(swapped, mergedIntoFirst, mergedIntoSecond);
    if (best >= energy) return this.undo(touched, count);
    if (best < swapped) this.relabelAll(touched, count, best === mergedIntoFirst ? first : second);
    this.head[first] = this.head[second] = END;
    for (let i = count - 1; i >= 0; i--) this.list(touched[i]);
    return true;
  }

  private relabel(site: number, label: number): void {
    const { labelling } = this;
    const own = labelling[site];
    if (own === label) return;
    const { first, neighbours, weights } = this.adjacency;
    const { penalty, labels } = this.problem;
    let change = this.data.at(site, label) - this.data.at(site, own);
    for (let arc = first[site]; arc < first[site + 1]; arc++) {
      const other = labelling[neighbours[arc]];
      change += weights[arc] * (penalty[label * labels + other] - penalty[own * labels + other]);
    }
    labelling[site] = label;
    this.energy += change + this.use.count(own, -1) + this.use.count(label, 1);
  }

  private relabelAll(sites: Int32Array, count: number, label: number): number {
    for (let i = 0; i < count; i++) this.relabel(sites[i], label);
    return this.energy;
  }

  private undo(sites: Int32Array, count: number): false {
    for (let i = 0; i < count; i++) this.relabel(sites[i], this.before[i]);
    return false;
  }

  private gather(label: number, count: number): number {
    for (let site = this.head[label]; site !== END; site = this.next[site]) {
      this.before[count] = label;
      this.touched[count++] = site;
    }
    return count;
  }

  private listSites(): void {
    this.head.fill(END);
    for (let site = this.problem.sites - 1; site >= 0; site--) this.list(site);
    this.listed = true;
  }

  private list(site: number): void {
    this.next[site] = this.head[this.labelling[site]];
    this.head[this.labelling[site]] = site;
  }
}
