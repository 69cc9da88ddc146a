import { Arena, kernels } from '../../../parallel/index.ts';
import { during, type Monitor, unmonitored } from '../../monitor.ts';
import { type Components, principalComponents, type Retention } from './components.ts';
import type { PixelDomain } from './domain.ts';
import { projections, type ImageStack } from './stack.ts';

/**
 * A linear appearance model: a mean image plus any mix of orthonormal modes. The learned modes come first and have a
 * variance each. Those after them allow for a change of exposure.
 */
export interface Appearance extends Components {
  domain: PixelDomain;
  /** How large a residual to expect at each pixel, about 1 on average. */
  spread: Float32Array;
}

export interface AppearanceSettings extends Retention {
  /** How many of the first channels get a gain and a bias of their own. */
  exposed: number;
}

/** A vector of which less than this share is new adds only rounding error to a basis. */
const INDEPENDENT = 1e-3;

/** Makes the images after the first `settled` orthonormal to all before them, and drops those that can't be. */
export function orthonormalise(images: ImageStack, ones: Float32Array, settled = 0): ImageStack {
  const lengthOf = (image: ImageStack): number => Math.sqrt(projections(image, image, ones)[0]);
  let kept = settled;
  for (let index = settled; index < images.count; index++) {
    const [basis, image] = [images.slice(0, kept), images.slice(index)];
    const before = lengthOf(image);
    // Twice, because once leaves too much in single precision.
    for (let pass = 0; pass < 2; pass++) image.add(basis, projections(basis, image, ones), -1);
    const after = lengthOf(image);
    if (after > INDEPENDENT * before) images.slice(kept++).assign(image, 1 / after);
  }
  return images.slice(0, kept);
}

/** The examples with all pixels outside one region set to zero. */
function confined(arena: Arena, domain: PixelDomain, examples: ImageStack, region: number): ImageStack {
  const part = examples.like(arena, examples.count);
  domain.regions.forEach((own, block) => {
    if (own !== region) return;
    const [first, end] = [domain.bounds[block], domain.bounds[block + 1]];
    for (let plane = 0; plane < part.data.length; plane += domain.stride)
      part.data.set(examples.data.subarray(plane + first, plane + end), plane + first);
  });
  return part;
}

const SPREAD_BLUR = 2;

/** Pixels that vary among the examples, such as eyes, are hard to match and must not be taken for covered. */
function spreadOf(arena: Arena, domain: PixelDomain, { modes, variances }: Omit<Components, 'mean'>): Float32Array {
  using scratch = new Arena();
  const [spread, length] = [arena.f32(domain.stride), scratch.f32(domain.stride)];
  variances.forEach((variance, index) => {
    kernels.listResidualNorms(modes.slice(index).data, domain.stride, modes.channels, domain.ones, length);
    for (let pixel = 0; pixel < domain.count; pixel++) spread[pixel] += variance * length[pixel] ** 2;
  });
  domain.smooth(spread, SPREAD_BLUR);
  const typical = spread.reduce((sum, value) => sum + value, 0) / domain.count;
  spread.forEach((value, pixel) => (spread[pixel] = typical > 0 ? Math.sqrt((1 + value / typical) / 2) : 1));
  return spread;
}

/** Learns an eigenspace for each region of the domain. NaN marks what an example doesn't show. */
export function learnAppearance(
  arena: Arena,
  domain: PixelDomain,
  examples: ImageStack,
  { exposed, ...retention }: AppearanceSettings,
  monitor: Monitor = unmonitored,
): Appearance {
  using scratch = new Arena();
  const parts = [...new Set(domain.regions)].map((region, done, { length }) => {
    using own = new Arena();
    const progress = during(monitor, done / length, (done + 1) / length);
    return principalComponents(scratch, confined(own, domain, examples, region), domain.ones, retention, progress);
  });
  const learned = parts
    .flatMap(({ modes, variances }) => variances.map((variance, index) => ({ mode: modes.slice(index), variance })))
    .sort((first, second) => second.variance - first.variance)
    .slice(0, retention.most);

  const mean = examples.like(arena);
  for (const part of parts) mean.add(part.mean, [1]);
  const all = examples.like(arena, learned.length + 2 * exposed);
  learned.forEach(({ mode }, index) => all.slice(index).assign(mode));
  for (let channel = 0; channel < exposed; channel++) {
    const [bias, gain] = [0, 1].map((kind) => all.slice(learned.length + 2 * channel + kind).channel(channel));
    bias.set(domain.ones);
    gain.set(mean.channel(channel));
  }
  const [modes, variances] = [
    orthonormalise(all, domain.ones, learned.length),
    learned.map(({ variance }) => variance),
  ];
  return { domain, mean, modes, variances, spread: spreadOf(arena, domain, { modes, variances }) };
}
