import { sharp } from '../../native-worker/io/images/sharp.ts';
import { sample } from './command.ts';

export const LARGE = { width: 6000, height: 4000 };

/** A real photograph at 24 megapixels: the one given, or else a sample. */
export const largePhoto = (picture = sample('coffee.jpg')) =>
  sharp(picture).rotate().resize(LARGE.width, LARGE.height).removeAlpha().toColourspace('srgb');

const line = (label, ...corners) => ({
  kind: 'stroke',
  label,
  radius: 40,
  points: corners.map(([x, y]) => [x * LARGE.width, y * LARGE.height]),
});

/** An editing session on it: a box, then corrections, then a third label and more corrections. */
export const SESSION = [
  { kind: 'box', label: 1, box: { x: 700, y: 120, width: 4160, height: 3820 } },
  line(1, [0.2, 0.4], [0.18, 0.55]),
  line(1, [0.72, 0.4], [0.76, 0.55]),
  line(0, [0.15, 0.1], [0.22, 0.2]),
  line(1, [0.42, 0.18], [0.54, 0.18]),
  line(0, [0.74, 0.9], [0.79, 0.82]),
  line(1, [0.35, 0.88], [0.55, 0.9]),
  line(2, [0.9, 0.2], [0.92, 0.7]),
  line(0, [0.05, 0.3], [0.06, 0.7]),
  line(2, [0.85, 0.1], [0.95, 0.08]),
  line(1, [0.66, 0.3], [0.68, 0.22]),
];
