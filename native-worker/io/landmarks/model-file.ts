// A landmark model on disk: a signature, the format's version, a JSON header, the images, and a checksum of it all.
import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { z } from 'zod';
import { inputError } from '../../api/errors.ts';
import { LEAST_POINTS, MOST_POINTS, trainOptions } from '../../tools/landmarks/api/landmarks.ts';
import type { Arena } from '../../parallel/index.ts';
import { CHANNELS } from '../../solvers/appearance/landmarks/features.ts';
import { gridOf, meshDomain } from '../../solvers/appearance/landmarks/mesh-warp.ts';
import type { LandmarkModel } from '../../solvers/appearance/landmarks/model.ts';
import { scaleOf } from '../../solvers/appearance/landmarks/procrustes.ts';
import type { ImageStack } from '../../solvers/appearance/linear/stack.ts';
import { explain } from '../files/file-errors.ts';
import { bytesOf } from '../images/image.ts';

export const MODEL_VERSION = 1;
const SIGNATURE = Buffer.from('COALIGNM');
/** The signature, then the version and the header's length as 32-bit integers. */
const PREAMBLE = SIGNATURE.length + 8;
const CHECKSUM_BYTES = 32;
const MOST_BYTES = 1 << 30;
const MOST_GRID_PIXELS = 4e6;

/** In radii of the shape. */
const offset = z.tuple([z.number().min(-100).max(100), z.number().min(-100).max(100)]);
const index = z.int().nonnegative();
const positive = z.number().positive();
const rangeOf = (bound: z.ZodNumber) =>
  z.tuple([bound, bound]).refine(([least, most]) => least <= most, 'it runs backwards');

const header = z
  .object({
    exampleCount: z.int().positive(),
    features: trainOptions.shape.features.unwrap(),
    shape: z.object({
      mean: z.array(offset).min(LEAST_POINTS).max(MOST_POINTS),
      modes: z.array(z.array(offset)).max(256),
      variances: z.array(positive),
    }),
    mesh: z.object({
      rim: z.array(z.object({ at: offset, anchor: index })).max(MOST_POINTS),
      triangles: z
        .array(z.tuple([index, index, index]))
        .min(1)
        .max(4 * MOST_POINTS),
    }),
    exposure: z.object({ level: z.number(), contrast: positive }),
    sightings: z.object({
      radius: rangeOf(positive),
      share: rangeOf(positive),
      angle: rangeOf(z.number().min(-4).max(4)),
    }),
    levels: z
      .array(
        z.object({
          scale: positive,
          regions: z.array(index),
          pixels: z.int().positive(),
          modes: index,
          variances: z.array(positive),
        }),
      )
      .min(1)
      .max(8),
  })
  .refine(
    ({ shape: { mean, modes, variances } }) =>
      variances.length === modes.length && modes.every(({ length }) => length === mean.length),
    'the shape’s modes do not fit its points',
  )
  .refine(
    ({ shape: { mean }, mesh: { rim, triangles } }) =>
      rim.every(({ anchor }) => anchor < mean.length) &&
      triangles.flat().every((vertex) => vertex < mean.length + rim.length),
    'the mesh names a point that the shape lacks',
  )
  .refine(
    ({ mesh, levels }) =>
      levels.every(
        ({ regions, modes, variances }) => regions.length === mesh.triangles.length && variances.length <= modes,
      ),
    'a level does not fit the mesh',
  );

const checksumOf = (bytes: Uint8Array): Buffer => createHash('sha256').update(bytes).digest();

/** Each level's spread, mean and modes follow the header, as 32-bit floats. All numbers are little-endian. */
export function encodeModel({ levels, ...model }: LandmarkModel): Buffer {
  const description: z.infer<typeof header> = {
    ...model,
    levels: levels.map(({ grid, appearance: { domain, modes, variances } }) => ({
      scale: scaleOf(grid.placement),
      regions: domain.regions,
      pixels: domain.count,
      modes: modes.count,
      variances,
    })),
  };
  const text = Buffer.from(JSON.stringify(description));
  const images = levels.flatMap(({ appearance: { spread, mean, modes } }) => [spread, mean.data, modes.data]);
  const content = Buffer.concat([
    SIGNATURE,
    bytesOf(Uint32Array.of(MODEL_VERSION, text.length)),
    text,
    ...images.map(bytesOf),
  ]);
  return Buffer.concat([content, checksumOf(content)]);
}

async function readContent(file: string): Promise<Buffer> {
  const notModel = inputError(file, 'it is not a landmark model; `coalign landmarks train` makes one');
  let bytes: Buffer;
  try {
    const stats = await stat(file);
    if (!stats.isFile() || stats.size > MOST_BYTES) throw notModel;
    bytes = await readFile(file);
  } catch (error) {
    throw explain(error, 'input', file);
  }
  if (bytes.length < PREAMBLE || !SIGNATURE.equals(bytes.subarray(0, SIGNATURE.length))) throw notModel;
  if (bytes.readUInt32LE(SIGNATURE.length) > MODEL_VERSION)
    throw inputError(file, 'it was written by a later version of Coalign; update to use it');
  const content = bytes.subarray(0, -CHECKSUM_BYTES);
  if (content.length < PREAMBLE || !checksumOf(content).equals(bytes.subarray(-CHECKSUM_BYTES)))
    throw inputError(file, 'the model is damaged or incomplete: its checksum is wrong');
  return content;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export async function readModel(arena: Arena, file: string): Promise<LandmarkModel> {
  const invalid = (cause: string) => inputError(file, `the model is not valid: ${cause}`);
  const content = await readContent(file);
  let position = PREAMBLE + content.readUInt32LE(SIGNATURE.length + 4);
  const parsed = header.safeParse(parseJson(content.toString('utf8', PREAMBLE, position)));
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw invalid(path.length > 0 ? `${z.core.toDotPath(path)}: ${message}` : message);
  }
  const { shape, mesh, features } = parsed.data;

  const levels = parsed.data.levels.map(({ scale, regions, pixels, modes, variances }) => {
    const grid = gridOf(shape, mesh, scale);
    if (!(grid.size.width * grid.size.height <= MOST_GRID_PIXELS)) throw invalid('a level is too large');
    const domain = meshDomain(arena, grid, mesh, regions);
    if (domain.count !== pixels) throw invalid('a level does not fit the mesh');
    const take = (channels: number, count: number): ImageStack => {
      const end = position + 4 * domain.stride * channels * count;
      if (end > content.length) throw invalid('its images are cut short');
      const images = domain.images(arena, channels, count);
      bytesOf(images.data).set(content.subarray(position, (position = end)));
      if (!allFinite(images)) throw invalid('its images hold values that are not numbers');
      return images;
    };
    const spread = take(1, 1).data;
    if (!spread.every((value) => value > 0)) throw invalid('a level’s spread is not positive');
    const [mean, basis] = [1, modes].map((count) => take(CHANNELS[features], count));
    return { grid, appearance: { domain, spread, mean, modes: basis, variances } };
  });
  if (position !== content.length) throw invalid('there is more after its images');
  return { ...parsed.data, levels };
}

function allFinite({ data }: ImageStack): boolean {
  let sum = 0;
  for (let i = 0; i < data.length; i++) sum += data[i];
  return Number.isFinite(sum);
}
