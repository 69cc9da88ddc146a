// The files that are made from a field.
import {
  type convertDepthOperation,
  DEPTH_FILES,
  type DepthSummary,
  magnitudeAt,
  pointAt,
  type StoredDepth,
} from './api/depth.ts';
import { inputError } from '../../api/errors.ts';
import { sameSize } from '../../api/geometry.ts';
import { writeImage } from '../../io/images/encode.ts';
import { readFlo, writeFlo } from '../../io/arrays/flo.ts';
import { readLabels, writeLabels } from '../../io/images/labels.ts';
import type { OutputFolder } from '../../io/files/output-folder.ts';
import { readPfm, writePfm } from '../../io/arrays/pfm.ts';
import { type PointCloud, writePly } from '../../io/arrays/ply.ts';
import type { Raster } from '../../solvers/imaging/raster.ts';
import { coloursOf } from '../../solvers/stereo/maps.ts';
import { type DisplacementField, OCCLUDED } from '../../solvers/stereo/views.ts';
import type { OptionsOf } from '../../api/operation.ts';

/** Larger photographs are thinned out, since viewers choke on more. */
const MOST_POINTS = 4e6;

/** The name of a file for one of several views, counted from 0. */
export const nameFor = (name: string, view: number): string => name.replace('.', `-${view + 1}.`);

export async function writeField(
  out: OutputFolder,
  field: DisplacementField,
  rename = (name: string) => name,
): Promise<void> {
  const { width, height, channels } = field;
  if (channels.length === 1) await writePfm(out, rename(DEPTH_FILES.disparity), { width, height, data: channels[0] });
  else {
    const data = new Float32Array(2 * width * height).map((_, at) => channels[at & 1][at >> 1]);
    await writeFlo(out, rename(DEPTH_FILES.flow), { width, height, data });
  }
  await writeLabels(out, rename(DEPTH_FILES.occlusion), { width, height, data: field.occluded });
}

export async function readField({ values, occlusion, summary }: StoredDepth): Promise<DisplacementField> {
  const stored = await (summary.kind === 'motion' ? readFlo : readPfm)(values);
  if (!sameSize(stored, summary.size)) throw inputError(values, 'it is not of the size that was recorded');
  const { width, height, data } = stored;
  const apart = (axis: number): Float32Array => new Float32Array(width * height).map((_, at) => data[2 * at + axis]);
  const channels = summary.kind === 'motion' ? [apart(0), apart(1)] : [data];
  return { width, height, channels, occluded: (await readLabels(occlusion, summary.size)).data };
}

/** The pixels that another view confirms, with x to the right, y up and z towards the camera, as viewers expect. */
function cloudOf(
  { width, height, channels, occluded }: DisplacementField,
  { camera }: DepthSummary,
  photo: Raster,
): PointCloud {
  const stride = Math.ceil(Math.sqrt((width * height) / MOST_POINTS));
  const room = 3 * Math.ceil(width / stride) * Math.ceil(height / stride);
  const cloud = { count: 0, positions: new Float32Array(room), colours: new Uint8Array(room) };
  const colours = coloursOf(photo);
  for (let row = 0; row < height; row += stride) {
    for (let column = 0, pixel = row * width; column < width; column += stride, pixel += stride) {
      if (occluded[pixel] === OCCLUDED) continue;
      const [x, y, z] = pointAt(camera, column, row, channels[0][pixel]);
      cloud.positions.set([x, -y, -z], 3 * cloud.count);
      cloud.colours.set(colours.subarray(3 * pixel, 3 * pixel + 3), 3 * cloud.count++);
    }
  }
  return cloud;
}

export async function writeProducts(
  out: OutputFolder,
  field: DisplacementField,
  summary: DepthSummary,
  photo: () => Promise<Raster>,
  { png, ply }: OptionsOf<typeof convertDepthOperation>,
): Promise<void> {
  const { width, height, channels } = field;
  const [least, most] = summary.span;
  if (png) {
    const gain = 65535 / (most - least || 1);
    const data = new Uint16Array(width * height).map((_, pixel) => Math.round(gain * (channels[0][pixel] - least)));
    await writeImage(out, DEPTH_FILES.png, { width, height, channels: 1, data });
  }
  if (ply) await writePly(out, DEPTH_FILES.ply, cloudOf(field, summary, await photo()));
}

export function writeSelection(out: OutputFolder, field: DisplacementField, [least, most]: number[]): Promise<void> {
  const { width, height, channels } = field;
  const data = new Uint8Array(width * height).map((_, pixel) => {
    const value = magnitudeAt(channels, pixel);
    return value >= least && value <= most ? 255 : 0;
  });
  return writeLabels(out, DEPTH_FILES.selection, { width, height, data });
}
