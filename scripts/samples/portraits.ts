// A set for landmarks: one cat's face, bent, turned and lit in different ways.
import { compose, invert, type Point, project, scaling, translation } from '../../native-worker/api/geometry.ts';
import { colourAt, cutOut, over, paint } from './paint.ts';
import { open, random, save } from './sources.ts';
import { motion } from './stacks.ts';

const [SIZE, ZOOM] = [{ width: 560, height: 400 }, 1.44];
const [SHOTS, EXAMPLES, COVERED] = [7, 4, 5];

/** Model-labelled, in the source's pixels: each eye's outline, the nose, then round the face. */
// prettier-ignore
const POINTS: Point[] = [
  [136, 100], [168, 86], [203, 110], [205, 140], [165, 145],
  [296, 160], [302, 124], [332, 110], [341, 135], [320, 162],
  [235, 231], [265, 229], [292, 234], [258, 264],
  [252, 150], [150, 48], [255, 45], [340, 72], [356, 165], [318, 225], [305, 270], [185, 262], [110, 180], [92, 95],
];

/** From a shot's pixels to the source's. */
function randomPose(): (point: Point) => Point {
  const either = (reach: number): number => random.uniform(-reach, reach);
  const placed = compose(motion(SIZE, [either(14), either(8)], either(6)), translation(-42, -22), scaling(ZOOM));
  const [back, widen, nod] = [invert(placed), either(9), either(9)];
  return (point) => {
    const [x, y] = project(back, point);
    return [x + widen * Math.sin(y / 95), y + nod * Math.sin(x / 140)];
  };
}

/** The pose is nearly a zoom, so stepping against the miss converges. */
function placeOf(source: Point, pose: (point: Point) => Point): Point {
  let [x, y] = source;
  for (let step = 0; step < 30; step++) {
    const [u, v] = pose([x, y]);
    [x, y] = [x + ZOOM * (source[0] - u), y + ZOOM * (source[1] - v)];
  }
  return [Number(x.toFixed(1)), Number(y.toFixed(1))];
}

export async function portraits() {
  const [cat, cup] = [await open('cat'), await cutOut('coffee')];
  const toCup = invert(compose(translation(40, 190), scaling(0.48)));
  const photos = [];
  for (let index = 0; index < SHOTS; index++) {
    const [pose, gain, slope] = [randomPose(), random.uniform(0.9, 1.2), random.uniform(-0.5, 0.5)];
    const shot = paint(SIZE, (point) => {
      const lit = colourAt(cat, pose(point)).map((level) => level * (gain + slope * (point[0] / SIZE.width - 0.5)));
      return index === COVERED ? over(colourAt(cup, project(toCup, point)), lit) : lit;
    });
    const points = index < EXAMPLES ? POINTS.map((point) => placeOf(point, pose)) : undefined;
    photos.push({
      ...(await save(index === COVERED ? ['cat', 'coffee'] : ['cat'], `cat-${index + 1}.jpg`, shot, 88)),
      points,
    });
  }
  const description = 'Four have points to learn from, and one is partly covered. Simulated from one photograph.';
  return { name: 'Simulated portraits', tool: 'landmarks', description, photos };
}
