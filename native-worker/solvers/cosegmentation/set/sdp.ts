// Cosegmentation by LR-SDCut: Wang, Shen and van den Hengel, CVPR 2015, section 5.2. Labels hold together within each
// photograph, and must be learnable from texture across all of them. The paper gives no widths or
// weights, so these were chosen by experiment. docs/methods/cosegmentation.md lists the departures.
import { type Size, sizeWithin } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import { CrfEnergy } from '../../crf/energy.ts';
import { pixelFeatures } from '../../crf/features.ts';
import type { Filter, DiagonalScales } from '../../crf/filters/filter.ts';
import { Lattice } from '../../crf/filters/lattice.ts';
import { Field } from '../../crf/index.ts';
import { KernelMatrix, weighTerm } from '../../crf/kernel-matrix.ts';
import { lrSdcut } from '../../crf/sdp/lr-sdcut.ts';
import { toPlane } from '../../imaging/raster.ts';
import { shrinkRaster } from '../../imaging/resize.ts';
import { during, type Monitor } from '../../monitor.ts';
import { Random } from '../../random.ts';
import { cutMiniature } from '../appearance/cut.ts';
import type { Miniature } from '../appearance/miniature.ts';
import { indicatorsOf, resizeField } from '../appearance/planes.ts';
import { SIFT_BINS, writeDenseSift } from './dense-sift.ts';
import { regressionFilter } from './discriminative.ts';
import { type SetSolution, type SetProblem, SUBJECT_VALUES } from './problem.ts';

const POINTS_PER_PHOTOGRAPH = 1200;
/** The bilateral kernel's standard deviations: in points, and in colour out of 255. */
const [REACH, COLOUR_WIDTH] = [4, 20];
/** The bilateral kernel has a weight of 1. */
const WEIGHTS = { discriminative: 0.3, balance: 0.12, border: 2.5 };
const ITERATIONS = 20;
/** It costs the cut this many nats to go against the relaxation's labels. */
const RELAXATION_WEIGHT = 2;

/** One photograph's points among those of the set. */
interface PointBlock extends Size {
  first: number;
  end: number;
}

export function blocksOf(miniatures: Miniature[]): PointBlock[] {
  let end = 0;
  return miniatures.map((miniature) => {
    const size = sizeWithin(miniature, POINTS_PER_PHOTOGRAPH);
    return { ...size, first: end, end: (end += size.width * size.height) };
  });
}

/** Gives each point the mean over its block. */
const blockMeans = (blocks: Pick<PointBlock, 'first' | 'end'>[]): Filter => ({
  add(source: Field, target: Field, { after }: DiagonalScales) {
    for (let label = 0; label < source.labels; label++) {
      const [from, to] = [source.plane(label), target.plane(label)];
      for (const { first, end } of blocks) {
        let sum = 0;
        for (let point = first; point < end; point++) sum += from[point];
        for (let point = first; point < end; point++) to[point] += (after.data[point] * sum) / (end - first);
      }
    }
  },
});

/** Equation 19a. The photographs are laid out far apart, so that one lattice serves them all and joins no two. */
function bilateralFilter(arena: Arena, miniatures: Miniature[], blocks: PointBlock[], count: number): Filter {
  using scratch = new Arena();
  const features = Field.zeros(scratch, count, 5);
  const across = Math.ceil(Math.sqrt(blocks.length));
  const pitch = Math.max(...blocks.flatMap(({ width, height }) => [width, height])) / REACH + 10;
  blocks.forEach((block, index) => {
    using own = new Arena();
    const small = pixelFeatures(own, shrinkRaster(own, miniatures[index].image, block), REACH, COLOUR_WIDTH);
    const origin = [pitch * (index % across), pitch * Math.floor(index / across), 0, 0, 0];
    origin.forEach((shift, axis) =>
      features.plane(axis).set(
        small.plane(axis).map((value) => value + shift),
        block.first,
      ),
    );
  });
  return new Lattice(arena, features);
}

/** The paper has no unaries. These make the label round the edge the background. */
function borderCosts(arena: Arena, blocks: PointBlock[], count: number): Field {
  const costs = Field.zeros(arena, count, 2);
  const subject = costs.plane(1);
  for (const { width, height, first } of blocks)
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x++)
        if (x === 0 || y === 0 || x === width - 1 || y === height - 1) subject[first + y * width + x] = WEIGHTS.border;
  return costs;
}

export function clusteringEnergy(
  arena: Arena,
  { miniatures, options, seed }: SetProblem,
  blocks: PointBlock[],
  monitor: Monitor,
): CrfEnergy {
  using scratch = new Arena();
  const count = blocks[blocks.length - 1].end;
  const histograms = Field.zeros(scratch, count, SIFT_BINS);
  blocks.forEach((block, index) => {
    monitor((0.3 * index) / blocks.length);
    using own = new Arena();
    writeDenseSift(toPlane(own, miniatures[index].image), block, histograms, block.first);
  });
  const random = new Random(seed);
  const rank = Math.min(options.rank, count);
  const landmarks = Array.from({ length: rank }, (_, at) => Math.floor(((at + random.uniform()) * count) / rank));
  const terms = [
    weighTerm(arena, bilateralFilter(arena, miniatures, blocks, count), count, 1, 'symmetric'),
    weighTerm(
      arena,
      regressionFilter(arena, histograms, landmarks, during(monitor, 0.3, 1)),
      count,
      WEIGHTS.discriminative,
      'none',
    ),
    // Both of the paper's terms are least with one label everywhere, so each photograph is paid to use both.
    weighTerm(arena, blockMeans(blocks), count, -WEIGHTS.balance, 'none'),
  ];
  return new CrfEnergy(arena, new KernelMatrix(arena, count, terms), borderCosts(arena, blocks, count));
}

export function findBySdp(arena: Arena, problem: SetProblem, monitor: Monitor): SetSolution {
  using scratch = new Arena();
  const { miniatures, options, seed, onCut } = problem;
  const blocks = blocksOf(miniatures);
  const energy = clusteringEnergy(scratch, problem, blocks, during(monitor, 0, 0.1));
  const marginals = energy.unaries.like(scratch).setSoftmax(-1, energy.unaries);
  const solving = { scratch, energy, marginals, iterations: ITERATIONS, seed, monitor: during(monitor, 0.1, 0.95) };
  const { energies, stopReason, lowerBound } = lrSdcut(solving);
  const labels = marginals.bestLabels(scratch);
  const cuts = blocks.map((block, index) => {
    using own = new Arena();
    const chosen = indicatorsOf(own, labels.subarray(block.first, block.end), SUBJECT_VALUES);
    const costs = resizeField(own, chosen.setScaled(-RELAXATION_WEIGHT, chosen), block, miniatures[index]);
    const cut = cutMiniature(arena, miniatures[index], costs, SUBJECT_VALUES, options, () => monitor(1));
    onCut?.(index, cut);
    return cut;
  });
  return { cuts, trace: energies, stopReason, lowerBound };
}
