// Just enough drawing to put the samples together.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Scratch } from '../../main/projects/scratch.ts';
import type { Point, Size } from '../../native-worker/api/geometry.ts';
import { decodePhoto } from '../../native-worker/io/images/decode.ts';
import { runOperation } from '../../native-worker/host/run.ts';
import { hasAlpha, type Raster } from '../../native-worker/solvers/imaging/raster.ts';
import { out, type Subject } from './sources.ts';
import { HINTS } from './subjects.ts';

/** Red, green, blue and opacity, from 0 to 255. */
export type Colour = number[];

const clamp = (value: number, length: number): number => Math.min(Math.max(value, 0), length - 1);

/** Bilinear. Beyond the picture its border goes on. */
export function colourAt({ width, height, channels, data }: Raster, [x, y]: Point): Colour {
  const [left, top] = [Math.floor(x), Math.floor(y)];
  const colour = [0, 0, 0, hasAlpha({ channels }) ? 0 : 255];
  for (const row of [top, top + 1]) {
    for (const column of [left, left + 1]) {
      const weight = (1 - Math.abs(x - column)) * (1 - Math.abs(y - row));
      const first = channels * (clamp(row, height) * width + clamp(column, width));
      for (let channel = 0; channel < 3; channel++) colour[channel] += weight * data[first + (channel % channels)];
      if (hasAlpha({ channels })) colour[3] += weight * data[first + 3];
    }
  }
  return colour;
}

export const over = (front: Colour, back: Colour): Colour =>
  back.map((level, channel) => (channel < 3 ? level + ((front[channel] - level) * front[3]) / 255 : level));

/** Each pixel is the mean of four points, so that edges don't step. */
export function paint({ width, height }: Size, shade: (point: Point) => Colour): Raster<Uint8Array> {
  const levels = new Uint8ClampedArray(3 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    const colours = [-0.25, 0.25].flatMap((down) => [-0.25, 0.25].map((across) => shade([x + across, y + down])));
    for (let channel = 0; channel < 3; channel++)
      levels[3 * pixel + channel] = colours.reduce((sum, colour) => sum + colour[channel], 0) / colours.length;
  }
  return { width, height, channels: 3, data: new Uint8Array(levels.buffer) };
}

/** What Segment makes of a sample that has been saved with its strokes. */
export async function cutOut(subject: Subject): Promise<Raster> {
  using folder = new Scratch(tmpdir());
  const edits = HINTS.filter((hints) => hints.subject === subject).map(({ box }) => ({
    kind: 'box' as const,
    label: 1,
    box,
  }));
  const [file, scribbles] = [`${subject}.jpg`, `${subject}-strokes.png`].map((name) => join(out.path, name));
  await runOperation({ operation: 'segment', inputs: { file, edits, scribbles }, out: folder.path });
  return await decodePhoto(join(folder.path, 'cutout.png'));
}
