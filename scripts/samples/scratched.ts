// A photograph to restore, with noise and scratches added.
import type { Point } from '../../native-worker/api/geometry.ts';
import { colourAt, paint } from './paint.ts';
import { open, random, save } from './sources.ts';
import { distanceTo, type Stroke } from './subjects.ts';

const SCRATCHES: Stroke[] = [
  [60, 40, 250, 330],
  [380, 30, 600, 150],
  [280, 260, 420, 235],
];

export async function scratched() {
  const photo = await open('rocket');
  const isScratched = ([x, y]: Point): boolean => SCRATCHES.some((scratch) => distanceTo(x, y, scratch) < 1.2);
  const print = paint(photo, (point) =>
    isScratched(point) ? [235, 230, 220] : colourAt(photo, point).map((level) => level + random.normal(24)),
  );
  const scratches = SCRATCHES.map((ends) => ({ kind: 'brush', radius: 4, points: [ends.slice(0, 2), ends.slice(2)] }));
  const photos = [{ ...(await save(['rocket'], 'scratched.jpg', print, 95)), scratches }];
  const description = 'Noise and scratches, which are painted over already. Simulated from one photograph.';
  return { name: 'Simulated damage', tool: 'restore', description, photos };
}
