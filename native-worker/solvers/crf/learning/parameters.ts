import { Matrix } from 'ml-matrix';
import { kernelOptions, type KernelOptions } from '../../../tools/segment/api/crf.ts';
import { CUE_NAMES, type LabelWeights } from '../../../tools/segment/api/crf-settings.ts';
import type { LearnOptions } from '../../../tools/segment/api/learn.ts';
import { Arena } from '../../../parallel/index.ts';
import { sum } from '../../statistics.ts';
import { Field } from '../field.ts';
import { cueCosts, type UnaryCues } from '../refine/cues.ts';
import type { CrfGradient } from './backward.ts';

export const KERNEL_NUMBERS = [
  'appearanceWeight',
  'reach',
  'colourWidth',
  'smoothnessWeight',
  'smoothnessWidth',
] as const;
export type KernelNumbers = Pick<KernelOptions, (typeof KERNEL_NUMBERS)[number]>;

export interface CrfParameters {
  kernel: KernelNumbers;
  weights: LabelWeights;
}

/**
 * Parameters as a vector of departures from a start, so that zero is the start and one regulariser suits all.
 * What must stay positive departs by a logarithm. The order is: kernel, cues, bias, confusion, compatibility.
 */
export class ParameterSpace {
  readonly size: number;
  /** Where each part after the kernel begins. */
  readonly offsets: Record<'cues' | 'bias' | 'confusion' | 'compatibility', number>;

  constructor(
    private readonly start: KernelNumbers,
    private readonly startWeights: LabelWeights,
    private readonly labels: number[],
    private readonly groups: Pick<LearnOptions, 'kernels' | 'unaries' | 'compatibility'>,
  ) {
    const bias = KERNEL_NUMBERS.length + CUE_NAMES.length;
    const compatibility = bias + labels.length + labels.length ** 2;
    this.offsets = { cues: KERNEL_NUMBERS.length, bias, confusion: bias + labels.length, compatibility };
    this.size = compatibility + labels.length ** 2;
  }

  /** The arguments from which a task makes the same space. */
  get definition(): ConstructorParameters<typeof ParameterSpace> {
    return [this.start, this.startWeights, this.labels, this.groups];
  }

  decode(point: Float64Array): CrfParameters {
    const { labels, offsets } = this;
    const kernel = { ...this.start };
    KERNEL_NUMBERS.forEach((name, at) => {
      const { minValue, maxValue } = kernelOptions.shape[name].unwrap();
      kernel[name] = Math.min(Math.max(kernel[name] * Math.exp(point[at]), minValue ?? 0), maxValue ?? Infinity);
    });
    const cues = { ...this.startWeights.cues };
    CUE_NAMES.forEach((name, at) => (cues[name] += point[offsets.cues + at]));
    const bias = labels.map((_, label) => point[offsets.bias + label]);
    const table = (entry: (row: number, column: number) => number): number[][] =>
      labels.map((_, row) => labels.map((__, column) => entry(row, column)));
    const confusion = table((row, column) => point[offsets.confusion + row * labels.length + column]);
    const compatibility = table((row, column) => (row === column ? 0 : Math.exp(point[this.pair(row, column)])));
    return { kernel, weights: { evidence: this.startWeights.evidence, cues, labels, bias, confusion, compatibility } };
  }

  /** Adds one image's gradient, in the groups that are being learned. */
  accumulate(total: Float64Array, point: Float64Array, evidence: UnaryCues, gradient: CrfGradient): void {
    const places = evidence.values.map((value) => this.labels.indexOf(value));
    const forEachPair = (table: Matrix, visit: (row: number, column: number, slope: number) => void): void =>
      places.forEach((from, row) => places.forEach((to, column) => visit(from, to, table.get(row, column))));
    if (this.groups.kernels) this.accumulateKernel(total, gradient);
    if (this.groups.compatibility) {
      forEachPair(gradient.compatibility, (row, column, slope) => {
        if (row !== column) total[this.pair(row, column)] += slope * Math.exp(point[this.pair(row, column)]);
      });
    }
    if (!this.groups.unaries) return;
    using scratch = new Arena();
    const { cues, bias, confusion } = this.offsets;
    CUE_NAMES.forEach((name, at) => (total[cues + at] += gradient.unaries.dot(cueCosts(scratch, evidence, name))));
    const sums = gradient.unaries.innerProducts(Field.zeros(scratch, evidence.shares.count).fill(1));
    places.forEach((place, label) => (total[bias + place] += sums.get(label, 0)));
    forEachPair(Field.of(evidence.shares).innerProducts(gradient.unaries), (row, column, slope) => {
      total[confusion + row * this.labels.length + column] += slope;
    });
  }

  private accumulateKernel(total: Float64Array, { kernels }: CrfGradient): void {
    const add = (name: keyof KernelNumbers, slope: number): number => (total[KERNEL_NUMBERS.indexOf(name)] += slope);
    for (const { kind, weight, widths } of kernels) {
      add(`${kind}Weight`, weight);
      add(kind === 'appearance' ? 'reach' : 'smoothnessWidth', sum(widths.slice(0, 2)));
      add('colourWidth', sum(widths.slice(2)));
    }
  }

  /** The one place of the compatibility between two labels. */
  private pair(first: number, second: number): number {
    return this.offsets.compatibility + Math.min(first, second) * this.labels.length + Math.max(first, second);
  }
}
