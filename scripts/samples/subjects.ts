// The photographs as they are, with what a user would draw on them.
import type { Box, Size } from '../../native-worker/api/geometry.ts';
import { writeLabels } from '../../native-worker/io/images/labels.ts';
import { credited, open, out, save, type Subject } from './sources.ts';

/** A straight stroke: x and y of one end, then of the other. */
export type Stroke = [number, number, number, number];

const STROKE_RADIUS = 4;
const SCRIBBLE = { background: 0, unmarked: 128, object: 255 };

/** What a user would draw: a box, then strokes where subject and background share their colours. */
export const HINTS: { subject: Subject; box: Box; object?: Stroke[]; background?: Stroke[] }[] = [
  {
    subject: 'coffee',
    box: { x: 70, y: 12, width: 416, height: 382 },
    object: [
      [150, 130, 100, 240],
      [410, 130, 465, 225],
      [200, 90, 290, 45],
    ],
    background: [
      [85, 130, 160, 40],
      [430, 40, 475, 130],
    ],
  },
  {
    subject: 'astronaut',
    box: { x: 14, y: 10, width: 356, height: 502 },
    object: [
      [225, 30, 222, 260],
      [170, 70, 280, 70],
      [130, 215, 200, 280],
      [295, 240, 270, 285],
    ],
    background: [
      [110, 30, 110, 160],
      [330, 30, 325, 190],
      [340, 390, 300, 490],
      [30, 150, 30, 240],
    ],
  },
  { subject: 'rocket', box: { x: 300, y: 120, width: 44, height: 290 }, object: [[322, 136, 322, 190]] },
  { subject: 'coins', box: { x: 308, y: 150, width: 76, height: 74 } },
];

export function distanceTo(x: number, y: number, [x0, y0, x1, y1]: Stroke): number {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const along = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy), 0), 1);
  return Math.hypot(x0 + along * dx - x, y0 + along * dy - y);
}

async function saveScribbles(name: string, { width, height }: Size, object: Stroke[], background: Stroke[]) {
  const data = Uint8Array.from({ length: width * height }, (_, pixel) => {
    const touches = (stroke: Stroke): boolean =>
      distanceTo(pixel % width, Math.floor(pixel / width), stroke) <= STROKE_RADIUS;
    if (object.some(touches)) return SCRIBBLE.object;
    return background.some(touches) ? SCRIBBLE.background : SCRIBBLE.unmarked;
  });
  await writeLabels(out, name, { width, height, data });
  return name;
}

export async function subjects() {
  const photos = [];
  for (const { subject, box, object, background = [] } of HINTS) {
    const photo = await open(subject);
    const scribbles = object && (await saveScribbles(`${subject}-strokes.png`, photo, object, background));
    photos.push({ ...(await save([subject], `${subject}.jpg`, photo, 95)), box, scribbles });
  }
  const description = 'Draw a box round the subject, then correct the mask with a few strokes.';
  return { name: 'Things to cut out', tool: 'segment', description, photos };
}

export function coinsToFind() {
  const photos = [{ ...credited(['coins'], 'coins.jpg'), template: { x: 243, y: 92, width: 57, height: 57 } }];
  return { name: 'Coins to find', tool: 'find', description: 'One coin is the template for the others.', photos };
}

export function coinsToMeasure() {
  const photos = [{ ...credited(['coins'], 'coins.jpg'), structure: 'circle' }];
  return { name: 'Coins to measure', tool: 'structures', description: 'A circle for each coin.', photos };
}
