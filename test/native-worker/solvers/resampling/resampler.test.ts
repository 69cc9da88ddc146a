import { expect, test } from 'vitest';
import { compose, IDENTITY, scaling, toFrame, translation } from '../../../../native-worker/api/geometry.ts';
import { Arena, useThreads } from '../../../../native-worker/parallel/index.ts';
import { whiteOf } from '../../../../native-worker/solvers/imaging/raster.ts';
import { resampler } from '../../../../native-worker/solvers/resampling/resampler.ts';
import { largestDifference, LAYOUTS, noise, paint, pixelAt } from '../../../support/rasters.ts';

function resample(frame, transform, { reference = frame, area, interpolation = 'bicubic', alpha = true } = {}) {
  using arena = new Arena();
  const box = area ?? { x: 0, y: 0, width: reference.width, height: reference.height };
  const channels = frame.channels + (alpha ? frame.channels % 2 : 0);
  const data = arena.like(frame.data, box.width * box.height * channels);
  resampler(arena, frame, transform, reference, interpolation)(box, channels, data);
  return { width: box.width, height: box.height, channels, data: data.slice() };
}

const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
const FILTERS = {
  bicubic: (d) => (d < 1 ? 1.5 * d ** 3 - 2.5 * d ** 2 + 1 : d < 2 ? -0.5 * d ** 3 + 2.5 * d ** 2 - 4 * d + 2 : 0),
  lanczos: (d) => (d < 3 ? sinc(d) * sinc(d / 3) : 0),
};

/** The colours and alpha at a point, straight from the definition. */
function plainSample(frame, point, interpolation, stretch = 1) {
  const { width, height, channels } = frame;
  const colours = channels < 3 ? 1 : 3;
  if (point[0] < -0.5 || point[1] < -0.5 || point[0] >= width - 0.5 || point[1] >= height - 0.5)
    return Array(colours + 1).fill(0);
  const [u, v] = point.map((coordinate) => Math.round(coordinate * 1024) / 1024);
  const sums = Array(colours).fill(0);
  let [total, opacity] = [0, 0];
  for (let y = Math.ceil(v - 3 * stretch); y <= v + 3 * stretch; y++) {
    for (let x = Math.ceil(u - 3 * stretch); x <= u + 3 * stretch; x++) {
      const weight =
        FILTERS[interpolation](Math.abs(x - u) / stretch) * FILTERS[interpolation](Math.abs(y - v) / stretch);
      const pixel = pixelAt(frame, Math.min(Math.max(x, 0), width - 1), Math.min(Math.max(y, 0), height - 1));
      const alpha = pixel[colours] ?? whiteOf(frame);
      total += weight;
      opacity += weight * alpha;
      for (let c = 0; c < colours; c++) sums[c] += weight * alpha * pixel[c];
    }
  }
  const pixel = [...sums.map((sum) => sum / opacity), Math.min(opacity / total, whiteOf(frame))];
  return whiteOf(frame) === 1 ? pixel : pixel.map((value) => Math.min(Math.max(value, 0), whiteOf(frame)));
}

function plainResample(frame, transform, reference, area, interpolation, stretch) {
  return Array.from({ length: area.width * area.height }, (_, index) => {
    const pixel = [area.x + (index % area.width), area.y + Math.floor(index / area.width)];
    return plainSample(frame, toFrame(transform, pixel, reference, frame), interpolation, stretch);
  }).flat();
}

/** Noise whose alpha, if it has any, stays well above zero. */
function mostlyOpaque(layout) {
  const random = noise({ ...layout, depth: 32 });
  const isAlpha = (channel) => layout.channels % 2 === 0 && channel === layout.channels - 1;
  return paint(layout, (x, y, c) => (isAlpha(c) ? 0.6 + 0.4 * pixelAt(random, x, y)[c] : pixelAt(random, x, y)[c]));
}

const TWISTED = {
  matrix: [0.97, -0.2, 3.3, 0.21, 0.95, -4.1, 2e-4, -3e-4, 1],
  radial: { reference: 0.03, frame: -0.04 },
};
const CASES = LAYOUTS.flatMap((layout) => Object.keys(FILTERS).map((interpolation) => ({ ...layout, interpolation })));

test.each(CASES)(
  '$interpolation on $channels channels of $depth bits is the plain sum',
  ({ interpolation, ...layout }) => {
    const frame = mostlyOpaque({ width: 70, height: 23, ...layout });
    const [reference, area] = [
      { width: 66, height: 20 },
      { x: -4, y: -3, width: 77, height: 27 },
    ];
    const { data } = resample(frame, TWISTED, { reference, area, interpolation });
    const expected = plainResample(frame, TWISTED, reference, area, interpolation);
    expect(largestDifference(data, expected)).toBeLessThan(layout.depth === 32 ? 1e-5 : 0.55);
  },
);

test.each(Object.keys(FILTERS))('%s widens with the scale when shrinking', (interpolation) => {
  const frame = mostlyOpaque({ width: 60, height: 45, channels: 4, depth: 32 });
  const transform = { matrix: compose(translation(0.7, 1.2), scaling(3)) };
  const area = { x: 0, y: 0, width: 20, height: 15 };
  const { data } = resample(frame, transform, { reference: area, interpolation });
  expect(largestDifference(data, plainResample(frame, transform, area, area, interpolation, 3))).toBeLessThan(1e-3);
});

test('fine stripes shrink to grey, not to moiré', () => {
  const stripes = paint({ width: 400, height: 60, channels: 1 }, (x) => x % 2);
  const area = { x: 3, y: 3, width: 80, height: 5 };
  const { data } = resample(stripes, { matrix: scaling(4.3) }, { area, alpha: false });
  expect(largestDifference(data, Array(data.length).fill(127.5))).toBeLessThan(2);
});

test.each(LAYOUTS)('no motion copies $channels channels of $depth bits exactly', (layout) => {
  const frame = noise({ width: 131, height: 5, ...layout });
  frame.data.fill(layout.depth === 32 ? NaN : 0, 3, 4);
  expect(resample(frame, { matrix: IDENTITY }, { alpha: false, interpolation: 'lanczos' })).toEqual(frame);
});

test('a shift by whole pixels is a copy, transparent where nothing was', () => {
  const frame = noise({ width: 9, height: 6, depth: 16 });
  const moved = resample(frame, { matrix: translation(2, -1) });
  expect(pixelAt(moved, 6, 1)).toEqual([...pixelAt(frame, 8, 0), 65535]);
  expect([pixelAt(moved, 7, 1), pixelAt(moved, 6, 0)].flat()).toEqual(Array(8).fill(0));
});

test('the colour of transparent pixels does not bleed', () => {
  const frame = paint({ width: 12, height: 4, channels: 4 }, (x, _, c) => (x < 6 ? [1, 0, 0, 1] : [0, 1, 0, 0])[c]);
  expect(pixelAt(resample(frame, { matrix: translation(0.5, 0) }), 5, 2)).toEqual([255, 0, 0, 128]);
});

test('what lies behind the camera is not shown, and a negated matrix is the same matrix', () => {
  const frame = noise({ width: 40, height: 40 });
  const matrix = [-1, 0, 10, 0, -1, 10, -0.05, 0, 1];
  const image = resample(frame, { matrix });
  expect(toFrame({ matrix }, [39, 20], frame, frame)[0]).toBeCloseTo(30.5, 1);
  expect([pixelAt(image, 39, 20)[3], pixelAt(image, 2, 2)[3]]).toEqual([0, 255]);
  expect(resample(frame, { matrix: TWISTED.matrix.map((value) => -value) })).toEqual(
    resample(frame, { matrix: TWISTED.matrix }),
  );
});

test('the thread count changes nothing', () => {
  const frame = noise({ width: 301, height: 400 });
  const [one, three] = [1, 3].map((threads) => (useThreads(threads), resample(frame, TWISTED, { alpha: false }).data));
  expect(largestDifference(one, three)).toBe(0);
});
