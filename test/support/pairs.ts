import { join } from 'node:path';
import { centreOf } from '../../native-worker/api/geometry.ts';
import { writeImage } from '../../native-worker/io/images/encode.ts';
import { readFlo } from '../../native-worker/io/arrays/flo.ts';
import { readLabels } from '../../native-worker/io/images/labels.ts';
import { OutputFolder } from '../../native-worker/io/files/output-folder.ts';
import { runOperation } from '../../native-worker/host/run.ts';
import { paint } from './rasters.ts';
import { bicubicAt, deadLeaves } from './scenes.ts';

const TINTS = [
  { subject: [1, 0.75, 0.5], ground: [0.55, 0.8, 0.6] },
  { subject: [0.55, 0.7, 1], ground: [0.8, 0.7, 0.75] },
];

/**
 * Two pictures of a lopsided, patterned subject, each on its own cluttered ground. In the second it is mirrored, turned,
 * zoomed, shifted and bent, by `bend` of its radius. An `other` specimen has the same large pattern, but its own colour
 * and fine pattern. Gives each picture's true mask, and `toFirst`, which takes a point of the second to the first.
 */
export function pairScene(
  size,
  { degrees = 0, zoom = 1, mirrored = false, shift = [0, 0], bend = 0, other = false, seed = 1 } = {},
) {
  const [centreX, centreY] = centreOf(size);
  const radius = 0.3 * size.height;
  const [cosine, sine] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180) / zoom);
  const toFirst = ([x, y]) => {
    const [across, down] = [x - centreX - shift[0], y - centreY - shift[1]];
    const [u, v] = [cosine * across + sine * down, cosine * down - sine * across];
    const [bentU, bentV] = [
      u + bend * radius * Math.sin((2 * v) / radius),
      v + bend * radius * Math.cos((2 * u) / radius),
    ];
    return [centreX + (mirrored ? -bentU : bentU), centreY + bentV];
  };
  const isInside = ([x, y]) => {
    const angle = Math.atan2(y - centreY, x - centreX);
    const rim = 1 + 0.18 * Math.sin(2 * angle + seed) + 0.12 * Math.sin(3 * angle + 1);
    return Math.hypot((x - centreX) / 1.2, y - centreY) < radius * rim;
  };
  // Patterns are drawn at a fixed size, so that the scene is the same at any other.
  const sheet = { width: 240, height: Math.round((240 * size.height) / size.width) };
  const read = (pattern, [x, y], enlarged = 1) =>
    bicubicAt(
      pattern,
      [x, y].map((at) => (at * sheet.width) / size.width / enlarged),
    ) / 255;
  const large = deadLeaves(sheet, 10 * seed);
  const sides = [(point) => point, toFirst].map((map, side) => {
    const specimen = other ? side : 0;
    const [fine, ground] = [deadLeaves(sheet, 10 * seed + 1 + specimen), deadLeaves(sheet, 10 * seed + 3 + side)];
    const mask = new Uint8Array(size.width * size.height);
    const shades = Float32Array.from(mask, (_, pixel) => {
      const point = [pixel % size.width, Math.floor(pixel / size.width)];
      const source = map(point);
      mask[pixel] = Number(isInside(source));
      return mask[pixel]
        ? 0.1 + 0.55 * read(large, source, 2) + 0.35 * read(fine, source)
        : 0.15 + 0.6 * read(ground, point);
    });
    const tint = (pixel) => (mask[pixel] ? TINTS[specimen].subject : TINTS[side].ground);
    return {
      mask,
      image: paint(size, (x, y, channel) => shades[y * size.width + x] * tint(y * size.width + x)[channel]),
    };
  });
  return { images: sides.map(({ image }) => image), masks: sides.map(({ mask }) => mask), toFirst };
}

/** How far each of the two flows misses the truth at the pixels of its subject, in pixels of the first picture. */
export function flowErrors({ masks, toFirst }, flows) {
  return flows.flatMap(({ width, data }, side) =>
    [...masks[side].keys()]
      .filter((pixel) => masks[side][pixel])
      .map((pixel) => {
        const own = [pixel % width, Math.floor(pixel / width)];
        const partner = [own[0] + data[2 * pixel], own[1] + data[2 * pixel + 1]];
        const [first, second] = side === 0 ? [own, toFirst(partner)] : [partner, toFirst(own)];
        return Math.hypot(first[0] - second[0], first[1] - second[1]);
      }),
  );
}

export async function savePair(folder, images) {
  for (const [side, image] of images.entries()) await writeImage(new OutputFolder(folder), `${side + 1}.png`, image);
  return [1, 2].map((number) => join(folder, `${number}.png`));
}

/** Runs the pair operation on two files, and reads its masks and flows back. */
export async function matchPair(files, out, options, observer) {
  const report = await runOperation(
    { operation: 'pair', inputs: { images: files.map((file) => ({ file })) }, options, out },
    observer,
  );
  const masks = await Promise.all([1, 2].map((number) => readLabels(join(out, `mask-${number}.png`))));
  const flows = await Promise.all([1, 2].map((number) => readFlo(join(out, `flow-${number}.flo`))));
  return { report, masks, flows };
}
