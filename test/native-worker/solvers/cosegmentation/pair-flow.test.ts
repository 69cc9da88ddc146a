import { expect, it } from 'vitest';
import { paintFlow } from '../../../../native-worker/api/flow.ts';
import { IDENTITY } from '../../../../native-worker/api/geometry.ts';
import { Arena, kernels } from '../../../../native-worker/parallel/index.ts';
import { enlargeFlow, paintWheel, warpByFlow } from '../../../../native-worker/solvers/cosegmentation/pair/flow.ts';
import { pixelLayer, sumsOver, weighByContrast } from '../../../../native-worker/solvers/cosegmentation/pair/layer.ts';
import { layerPicture } from '../../../../native-worker/solvers/cosegmentation/pair/layer-picture.ts';
import { refineFlow } from '../../../../native-worker/solvers/cosegmentation/pair/lucas-kanade.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { ColourPyramid } from '../../../../native-worker/solvers/segmentation/pyramid.ts';
import { largestDifference, noise, paint } from '../../../support/rasters.ts';

const cellsOf = ({ width, height }) =>
  Array.from({ length: width * height }, (_, cell) => [cell % width, Math.floor(cell / width)]);

/** `at` gives the flow at a point of the photograph. */
const flowOf = (arena, size, step, at) => ({
  ...size,
  step,
  data: arena.copy(
    Float32Array.from(cellsOf(size).flatMap((cell) => at(...cell.map((place) => (place + 0.5) * step - 0.5)))),
  ),
});

it('enlarges the flow of an affine motion exactly, up to the corners', () => {
  using arena = new Arena();
  const affine = (x, y) => [0.1 * x - 0.3 * y + 2, 0.2 * x + 0.05 * y - 1];
  const size = { width: 13, height: 10 };
  const enlarged = enlargeFlow(arena, flowOf(arena, { width: 5, height: 4 }, 2.6, affine), size);
  expect(largestDifference(enlarged.data, flowOf(arena, size, 1, affine).data)).toBeLessThan(1e-5);
});

it.each([
  [1, 8, 255],
  [2, 16, 65535],
  [3, 32, 1],
  [4, 8, 255],
])('warps %i channels of %i bits, and is transparent off the mask and the source', (channels, depth, white) => {
  using arena = new Arena();
  const size = { width: 7, height: 5 };
  const source = noise({ ...size, channels, depth });
  const mask = new Uint8Array(35).fill(255).fill(0, 8, 10);
  const warped = warpByFlow(
    arena,
    source,
    flowOf(arena, size, 1, () => [1.25, 0.5]),
    mask,
  );
  const expected = cellsOf(size).flatMap(([x, y], pixel) =>
    Array.from({ length: channels < 3 ? 2 : 4 }, (_, c) => {
      if (!mask[pixel] || x > 4 || y > 3) return 0;
      const at = (shift) => source.data[(pixel + shift) * channels + c];
      return c < channels ? 0.375 * (at(1) + at(8)) + 0.125 * (at(2) + at(9)) : white;
    }),
  );
  expect(largestDifference(warped.data, expected)).toBeLessThan(depth === 32 ? 1e-6 : 0.51);
});

it('paints the wheel in parts as it is painted whole', () => {
  using arena = new Arena();
  const flow = flowOf(arena, { width: 300, height: 230 }, 1, (x, y) => [x - 150, y - 100]);
  const mask = arena.u8(300 * 230).fill(255, 100);
  expect(
    largestDifference(paintWheel(arena, flow, mask, 120, unmonitored).data, paintFlow(flow, { mask, radius: 120 })),
  ).toBe(0);
});

it('refines a flow that is a pixel out to within a tenth, under other lighting', () => {
  using arena = new Arena();
  const size = { width: 96, height: 80 };
  const shade = (x, y) => 0.5 + 0.2 * Math.sin(x / 4 + Math.cos(y / 7)) + 0.2 * Math.sin(y / 3.3 - x / 11);
  const pyramids = [paint(size, shade), paint(size, (x, y) => 0.1 + 0.7 * shade(x - 1.2, y + 0.7))].map(
    (image) => new ColourPyramid(arena, image),
  );
  const start = flowOf(arena, { width: 48, height: 40 }, 2, () => [0, 0]);
  const flow = refineFlow(
    arena,
    start,
    pyramids,
    IDENTITY,
    { ...size, data: new Uint8Array(96 * 80).fill(255) },
    unmonitored,
  );
  const middle = 2 * (40 * 96 + 48);
  expect(flow).toMatchObject({ ...size, step: 1 });
  expect(largestDifference(flow.data.subarray(middle, middle + 2), [1.2, -0.7])).toBeLessThan(0.1);
});

it('joins each pixel to its neighbours, weighted as regions are', () => {
  using arena = new Arena();
  const image = noise({ width: 5, height: 3 });
  const cells = cellsOf(image);
  const { borders, centroids } = pixelLayer(arena, image);
  const ends = cells.flatMap(([x, y], pixel) => [
    ...(x < 4 ? [[pixel, pixel + 1]] : []),
    ...(y < 2 ? [[pixel, pixel + 5]] : []),
  ]);
  expect([...centroids]).toEqual(cells.flat());
  expect([...borders.ends]).toEqual(ends.flat());
  expect([...borders.points]).toEqual(
    ends.flatMap((pair) => [0, 1].flatMap((axis) => pair.map((pixel) => cells[pixel][axis]))),
  );
  const plain = { ...borders, weights: new Float32Array(borders.count) };
  weighByContrast(plain, image.data);
  expect(largestDifference(borders.weights, plain.weights)).toBeLessThan(1e-5);
});

it.each([Uint8Array, Float32Array, Array])('sums runs of values by their owners', (Values) => {
  expect([...sumsOver(Values.of(1, 2, 3, 4, 5, 250), { count: 2, owners: Int32Array.of(1, 0, 1) })]).toEqual([
    3, 4, 6, 252,
  ]);
});

it("moves each part to its best discounted product, weighted by that product's square", () => {
  using arena = new Arena();
  const products = arena.copy(Float32Array.of(9, 0, 0, 0, 4, 6, 0, 0, 0, ...Array(9).fill(-1)));
  const [discounts, moves] = [arena.copy(Float32Array.of(0.5, 1, 0.5, 1, 1, 1, 0.5, 1, 0.5)), arena.f32(8)];
  expect(kernels.bestPartMoves(2, products, 9, discounts, 1, moves)).toBe(6);
  expect(largestDifference(moves, [36, 0, 36, 0, 0, 0, 0, 0])).toBe(0);
});

it("outlines a layer's regions, dims the background, and undoes a mirror", () => {
  using arena = new Arena();
  const direction = {
    picture: { width: 4, height: 1, data: arena.u8(12).fill(100) },
    superpixels: { owners: arena.copy(Int32Array.of(0, 1, 2, 2)) },
    layers: [{ alphas: Float32Array.of(0.1, 1) }],
    ancestors: () => Int32Array.of(0, 0, 1),
  };
  const reds = (isMirrored) => [...layerPicture(arena, direction, 0, isMirrored).data].filter((_, at) => at % 3 === 0);
  expect([reds(false), reds(true).reverse()]).toEqual(Array(2).fill([35, 35, 231, 100]));
});
