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

  /** Adds a site to a label or takes one away, and returns the change in label costs. */
  count(label: number, change: 1 | -1): number {
    this.sitesOfLabel[label] += change;
    let cost = 0;
    for (const subset of this.subsetsOf[label]) {
      const before = this.sitesOfSubset[subset];
      this.sitesOfSubset[subset] += change;
      if (before === 0 || before + change === 0) cost += change * this.subsets[subset].cost;
    }
    return cost;
  }

  /** What a first site would pay for the label. */
  openingCost(label: number): number {
    let cost = 0;
    for (const subset of this.subsetsOf[label]) if (!this.sitesOfSubset[subset]) cost += this.subsets[subset].cost;
    return cost;
  }
}
