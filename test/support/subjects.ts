// One subject before different backgrounds, with its true labels.
import { Random } from '../../native-worker/solvers/random.ts';
import { deadLeaves } from './scenes.ts';

const BACKGROUNDS = [
  [70, 120, 60],
  [90, 120, 170],
  [150, 145, 130],
  [60, 70, 90],
];

export const ORANGE_AND_PURPLE = [
  [235, 110, 30],
  [150, 40, 160],
];

/** Each side of the subject's texture, in its own pixels. */
const SIDE = 128;
const skins = new Map();
const skinOf = (seed) => skins.get(seed) ?? skins.set(seed, deadLeaves({ width: SIDE, height: SIDE }, seed)).get(seed);

/**
 * A textured figure: a body (label 1) with a head (label 2). `x`, `y` and `radius` are shares of the photograph; `skin`
 * seeds its texture, so that two figures with different skins look alike but can't be aligned. `shift` moves the
 * background, and `gain` changes the exposure.
 */
export function subjectPhoto({
  width = 200,
  height = 150,
  x = 0.5,
  y = 0.55,
  radius = 0.3,
  degrees = 0,
  background = 0,
  colours = ORANGE_AND_PURPLE,
  skin = 1,
  shift = 0,
  gain = 1,
} = {}) {
  const [behind, texture, random] = [
    deadLeaves({ width: width + 40, height }, 10 + background),
    skinOf(skin),
    new Random(skin),
  ];
  const [cosine, sine] = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180) / (radius * height));
  const [data, labels] = [new Uint8Array(3 * width * height), new Uint8Array(width * height)];
  for (let pixel = 0; pixel < labels.length; pixel++) {
    const [column, row] = [pixel % width, Math.floor(pixel / width)];
    const [dx, dy] = [column - x * width, row - y * height];
    const [u, v] = [cosine * dx + sine * dy, cosine * dy - sine * dx];
    const label = radius === 0 ? 0 : Math.hypot(u - 0.45, v + 0.55) < 0.4 ? 2 : Number(Math.hypot(u, 1.5 * v) < 1);
    const [across, down] = [u, v].map((along) => Math.round(((along + 1) * (SIDE - 1)) / 2));
    const shade = label ? texture.data[down * SIDE + across] : behind.data[row * behind.width + column + shift];
    const colour = label ? colours[label - 1] : BACKGROUNDS[background % BACKGROUNDS.length];
    for (let c = 0; c < 3; c++)
      data[3 * pixel + c] = Math.min(Math.max(gain * colour[c] * (0.65 + shade / 400) + random.normal(1.5), 0), 255);
    labels[pixel] = label;
  }
  const map = (values) => ({ width, height, channels: 1, data: values });
  return {
    photo: { width, height, channels: 3, data },
    labels: map(labels),
    mask: map(labels.map((label) => Math.min(label, 1))),
  };
}

/** The same kind of figure in a different place, pose, skin and setting each time. */
export const subjectSet = (count, options = {}) =>
  Array.from({ length: count }, (_, index) =>
    subjectPhoto({
      x: 0.5 + 0.12 * Math.sin(2.4 * index),
      radius: 0.27 + 0.05 * Math.cos(1.7 * index),
      degrees: 47 * index,
      background: index,
      skin: index + 1,
      ...options,
    }),
  );
