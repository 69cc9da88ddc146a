// A pair for depth: photographs on flat cards in a room, seen from two places by a hand-held camera.
import { centreOf, compose, invert, type Matrix3, project } from '../../native-worker/api/geometry.ts';
import type { Raster } from '../../native-worker/solvers/imaging/raster.ts';
import { colourAt, cutOut, over, paint } from './paint.ts';
import { open, save } from './sources.ts';
import { motion } from './stacks.ts';

const SIZE = { width: 640, height: 460 };
const FOCAL = 720;

/** In metres: x right, y down and z ahead. The edges run along the whole picture. */
interface Card {
  picture: Raster;
  corner: number[];
  across: number[];
  down: number[];
}

/** From a card's pixels to those of a camera at `eye` that looks straight ahead. */
function seenFrom(eye: number[], { picture, corner, across, down }: Card): Matrix3 {
  const [x, y] = centreOf(SIZE);
  const toCamera = [0, 1, 2].flatMap((axis) => [
    across[axis] / picture.width,
    down[axis] / picture.height,
    corner[axis] - eye[axis],
  ]);
  return compose([FOCAL, 0, x, 0, FOCAL, y, 0, 0, 1], toCamera);
}

/** The cards go from back to front. */
function shoot(cards: Card[], eye: number[], turn: Matrix3): Raster {
  const toCards = cards.map((card) => invert(compose(turn, seenFrom(eye, card))));
  return paint(SIZE, (point) =>
    cards.reduce(
      (behind, { picture }, place) => {
        const [x, y] = project(toCards[place], point);
        const isOnCard = x >= 0 && y >= 0 && x <= picture.width && y <= picture.height;
        return isOnCard ? over(colourAt(picture, [x, y]), behind) : behind;
      },
      [0, 0, 0, 255],
    ),
  );
}

export async function room() {
  const cards = [
    { picture: await open('galaxies'), corner: [-3.4, -2.6, 6], across: [6.8, 0, 0], down: [0, 4.2, 0] },
    { picture: await open('gravel'), corner: [-3.4, 0.8, 6], across: [6.8, 0, 0], down: [0, 0, -4] },
    { picture: await open('cat'), corner: [-1.7, -0.7, 3.6], across: [1.5, 0, 1.7], down: [0, 1.5, 0] },
    { picture: await cutOut('astronaut'), corner: [0.3, -0.9, 4.3], across: [1.7, 0, -0.4], down: [0, 1.7, 0] },
    { picture: await cutOut('coffee'), corner: [-0.6, 0.15, 3.2], across: [1.15, 0, 0], down: [0, 0.66, -0.4] },
  ];
  const shots = {
    left: shoot(cards, [0, 0, 0], motion(SIZE, [0, 0], 0)),
    right: shoot(cards, [0.2, 0.01, 0], motion(SIZE, [12, -7], 1.4)),
  };
  const photos = [];
  for (const [side, shot] of Object.entries(shots))
    photos.push(await save(['galaxies', 'gravel', 'cat', 'astronaut', 'coffee'], `room-${side}.jpg`, shot, 92));
  const description =
    'A pair that is not rectified. It also has planes for Structures. Composed from the other samples.';
  return { name: 'Simulated room', tool: 'depth', description, photos };
}
