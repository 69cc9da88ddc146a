// The eight-connected graph of a patch of the photograph: its pixels' features, its geodesic steps and its smoothness
// term. None of it depends on the user's marks, so an editor keeps it.
import type { Size } from '../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../parallel/index.ts';
import { Field } from '../crf/index.ts';
import { GRID_STEPS, GridFlow } from '../graphcut/max-flow.ts';
import { blur } from '../imaging/filter.ts';
import { indexTable, mapLabels } from '../imaging/labels.ts';
import { opponentAxes, projectColours } from '../imaging/opponent.ts';
import type { Monitor } from '../monitor.ts';
import type { Patch, Rgb8 } from './pyramid.ts';

/** Shading changes brightness far more than hue, so differences of hue count for more. */
const CHROMA_GAIN = 2;
/** Features are in units of their noise: this many levels of colour, and this change in the logarithm of contrast. */
const [COLOUR_NOISE, TEXTURE_NOISE] = [4, 1 / 6];
const COLOUR_AXES = opponentAxes('blue').map((axis, index) =>
  axis.map((weight) => (weight * (index > 0 ? CHROMA_GAIN : 1)) / COLOUR_NOISE),
);
const TEXTURE_WIDTH = 1.4;
/** The share of the coherence that a boundary pays even on the sharpest edge. */
const LEAST_EDGE_COST = 0.035;
/** Coherence is stated for a patch of this mean side, and scaled so that the working size does not change the answer. */
const REFERENCE_SIDE = 200;
const CAPACITY_PER_NAT = 16;
/** A cost, in nats, that no boundary can outweigh. */
export const FORBIDDEN = 1e5;
const UNREACHED = 1e9;

/** Blurs each plane in place. */
export function blurField(field: Field, { width, height }: Size, deviation: number): Field {
  for (let label = 0; label < field.labels; label++) {
    using scratch = new Arena();
    const { data } = blur(scratch, { width, height, data: field.plane(label) }, deviation);
    kernels.fieldCopy(0, field.count, data, field.plane(label));
  }
  return field;
}

export class PixelGraph {
  readonly count: number;
  /** Brightness, two opponent colours and local contrast. */
  readonly features: Field;
  /** The first three of the features. */
  readonly colours: Field;
  /** The difference in colour to each pixel's neighbour at each of GRID_STEPS, as a multiple of the mean. */
  private readonly contrasts: Field;
  private readonly capacities: Int32Array[];
  private readonly networks: GridFlow[] = [];

  constructor(
    private readonly arena: Arena,
    readonly patch: Patch,
    image: Rgb8,
    coherence: number,
  ) {
    this.count = patch.width * patch.height;
    this.features = Field.zeros(arena, this.count, 4);
    this.colours = this.features.planes(0, 3);
    this.contrasts = Field.zeros(arena, this.count, GRID_STEPS.length);
    projectColours(
      image.data,
      COLOUR_AXES,
      [0, 1, 2].map((axis) => this.features.plane(axis)),
    );
    this.addStepLengths(this.colours, this.contrasts, 1);
    this.describeTexture();
    this.capacities = this.edgeCapacities(coherence);
    using scratch = new Arena();
    const total = this.contrasts.dot(this.contrasts.like(scratch).fill(1));
    this.contrasts.setScaled((GRID_STEPS.length * this.count) / (total || 1), this.contrasts);
  }

  /** The mean side, in pixels. */
  get side(): number {
    return Math.sqrt(this.count);
  }

  /** The pixels on the patch's four sides. */
  get border(): number[] {
    const { width } = this.patch;
    const pixels: number[] = [];
    for (let x = 0; x < width; x++) pixels.push(x, this.count - 1 - x);
    for (let first = width; first < this.count - width; first += width) pixels.push(first, first + width - 1);
    return pixels;
  }

  /**
   * The length of each step for geodesic distances, such that crossing a typical patch is about 1. A step costs its
   * contrast, `flat` for each pixel of its length, and any change that it makes in `likelihoods`.
   */
  steps(arena: Arena, flat: number, likelihoods?: Field): Field {
    const steps = this.contrasts.like(arena).setScaled(1 / this.side, this.contrasts);
    if (likelihoods) this.addStepLengths(likelihoods, steps, 1 / this.side);
    GRID_STEPS.forEach((step, direction) => {
      const lengths = steps.planes(direction);
      lengths.setAffine(1, lengths, (flat * Math.hypot(...step)) / this.side);
    });
    return steps;
  }

  /** For each of the labels, the geodesic distance to the nearest seed that has it. */
  distances(arena: Arena, steps: Field, seeds: Uint8Array, labels: number[]): Field {
    const distances = Field.zeros(arena, this.count, labels.length);
    using scratch = new Arena();
    distances.setIndicators(mapLabels(scratch, seeds, indexTable(labels)));
    return this.spread(steps, distances.setAffine(-UNREACHED, distances, UNREACHED));
  }

  /** Lowers each distance to the least that a path from any other pixel gives. */
  spread(steps: Field, distances: Field): Field {
    const { width, height } = this.patch;
    parallel.spreadDistances(distances.labels, 1, width, height, distances.strideBytes, steps.data, 2, distances.data);
    return distances;
  }

  smooth(field: Field, deviation: number): Field {
    return blurField(field, this.patch, deviation);
  }

  /**
   * Writes 1 for the pixels that take the label of `index`, rather than the cheapest of the others, in the cut of
   * least cost. Each label keeps its own network, whose flow the next cut starts from.
   */
  cut(costs: Field, index: number, taken: Uint8Array, monitor: Monitor): void {
    using scratch = new Arena();
    const terminals = scratch.i32(this.count);
    parallel.advantages(...costs.range, costs.data, index, CAPACITY_PER_NAT, terminals);
    const network = (this.networks[index] ??= this.newNetwork());
    network.setTerminals(terminals);
    network.solve(monitor);
    network.sourceSide(taken);
  }

  private newNetwork(): GridFlow {
    const network = new GridFlow(this.arena, this.patch, 8);
    this.capacities.forEach((capacities, direction) => network.addEdges(direction, capacities));
    return network;
  }

  private describeTexture(): void {
    const texture = this.features.planes(3);
    texture.setMix(0.5, this.contrasts.planes(0), 0.5, this.contrasts.planes(1));
    this.smooth(texture.setLog(1 / TEXTURE_NOISE, texture, 0.5), TEXTURE_WIDTH);
  }

  /** Adds `gain` times the distance between each pixel's values and those of each neighbour. */
  private addStepLengths(values: Field, steps: Field, gain: number): void {
    const { width, height } = this.patch;
    parallel.addStepLengths(
      GRID_STEPS.length,
      1,
      width,
      height,
      values.strideBytes,
      values.labels,
      values.data,
      gain,
      steps.data,
    );
  }

  /** GrabCut's smoothness term, γ exp(-β |Iᵢ - Iⱼ|²) / distance, where 1/β is twice the mean squared difference. */
  private edgeCapacities(coherence: number): Int32Array[] {
    const meanSquare = this.contrasts.dot(this.contrasts) / (GRID_STEPS.length * this.count) || 1;
    return GRID_STEPS.map((step, direction) => {
      const most = (CAPACITY_PER_NAT * coherence * this.side) / REFERENCE_SIDE / Math.hypot(...step);
      const [contrasts, capacities] = [this.contrasts.plane(direction), this.arena.i32(this.count)];
      kernels.contrastCapacities(this.count, contrasts, 0.5 / meanSquare, LEAST_EDGE_COST, most, capacities);
      return capacities;
    });
  }
}
