import type { Energy, LabelCost } from './energy.ts';

/** Counts the sites of each label and of each costed subset of labels, so that label costs follow every change. */
export class LabelUse {
  readonly subsets: readonly LabelCost[];
  /** For each label, the subsets that hold it. */
  readonly subsetsOf: number[][];
  readonly sitesOfLabel: Int32Array;
  readonly sitesOfSubset: Int32Array;

  constructor({ labels, labelCosts = [] }: Energy) {
    this.subsets = labelCosts.filter(({ cost }) => cost > 0);
    this.subsetsOf = Array.from({ length: labels }, () => []);
    this.subsets.forEach((subset, index) =>
      new Set(subset.labels).forEach((label) => this.subsetsOf[label].push(index)),
    );
    this.sitesOfLabel = new Int32Array(labels);
    this.sitesOfSubset = new Int32Array(this.subsets.length);
  }

  /** Adds sites to a label or takes some away, and returns the change in label costs. */
  count(label: number, change: number): number {
    if (!change) return 0;
    this.sitesOfLabel[label] += change;
    let cost = 0;
    for (const subset of this.subsetsOf[label]) {
      const before = Math.sign(this.sitesOfSubset[subset]);
      this.sitesOfSubset[subset] += change;
      cost += (Math.sign(this.sitesOfSubset[subset]) - before) * this.subsets[subset].cost;
    }
    return cost;
  }

  /** The subsets in use of which no label loses as much by giving up its sites as it could ever save. */
  worthEmptying(lossOf: (label: number) => number): number[] {
    const isKept = new Uint8Array(this.subsets.length);
    this.subsetsOf.forEach((subsets, label) => {
      const saving = subsets.reduce((sum, subset) => sum + this.subsets[subset].cost, 0);
      if (lossOf(label) >= saving) for (const subset of subsets) isKept[subset] = 1;
    });
    const worth: number[] = [];
    for (let subset = 0; subset < isKept.length; subset++)
      if (this.sitesOfSubset[subset] && !isKept[subset]) worth.push(subset);
    return worth;
  }

  /** What a first site would pay for the label. */
  openingCost(label: number): number {
    let cost = 0;
    for (const subset of this.subsetsOf[label]) if (!this.sitesOfSubset[subset]) cost += this.subsets[subset].cost;
    return cost;
  }
}
