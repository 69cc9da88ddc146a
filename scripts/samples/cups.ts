// A set to match: one cup, cut out and put before other photographs.
import { centreOf, compose, invert, project, scaling, translation } from '../../native-worker/api/geometry.ts';
import { colourAt, cutOut, over, paint } from './paint.ts';
import { open, save, type Subject } from './sources.ts';
import { motion } from './stacks.ts';

const SIZE = { width: 600, height: 450 };
const MIDDLE_OF_CUP = [278, 203] as const;

/** On the first: a box, and a stroke over the spoon, which mirrors the background. */
// prettier-ignore
const MARKS = { box: { x: 116, y: 96, width: 336, height: 308 }, stroke: [[352, 292], [340, 325], [362, 330]] };

const SHOTS: { behind: Subject; scale: number; degrees: number; shift: number[] }[] = [
  { behind: 'rocket', scale: 0.78, degrees: 0, shift: [-15, 25] },
  { behind: 'galaxies', scale: 0.68, degrees: 24, shift: [50, 0] },
  { behind: 'coins', scale: 0.85, degrees: -14, shift: [-25, 10] },
  { behind: 'astronaut', scale: 0.55, degrees: 10, shift: [135, 75] },
  { behind: 'gravel', scale: 0.5, degrees: -40, shift: [-110, -40] },
  { behind: 'rocket', scale: 0.6, degrees: 160, shift: [75, -15] },
];

export async function cups() {
  const cup = await cutOut('coffee');
  const photos = [];
  for (const [index, { behind, scale, degrees, shift }] of SHOTS.entries()) {
    const background = await open(behind);
    const zoom = Math.min(background.width / SIZE.width, background.height / SIZE.height);
    const centred = compose(translation(...centreOf(SIZE)), scaling(scale), invert(translation(...MIDDLE_OF_CUP)));
    const toCup = invert(compose(motion(SIZE, shift, degrees), centred));
    const shot = paint(SIZE, (point) =>
      over(colourAt(cup, project(toCup, point)), colourAt(background, project(scaling(zoom), point))),
    );

    photos.push({ ...(await save(['coffee', behind], `cup-${index + 1}.jpg`, shot, 88)), ...(index === 0 && MARKS) });
  }
  const description = 'The mask of the first can be carried to the rest. Composed from the other samples.';
  return { name: 'Composed cups', tool: 'match', description, photos };
}
