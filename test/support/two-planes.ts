import { join } from 'node:path';
import { writeImage } from '../../native-worker/io/images/encode.ts';
import { OutputFolder } from '../../native-worker/io/files/output-folder.ts';
import { paint } from './rasters.ts';
import { deadLeaves } from './scenes.ts';

export const VIEW = { width: 320, height: 240 };

/** Where the card is in the first view. */
export const onCard = (x, y) => x >= 150 && x < 290 && y >= 40 && y < 200;

/** How far the wall and the card move to the right between the views. */
export const SHIFTS = { wall: 3, card: 17 };

/** Writes a.png and b.png, two views of a card in front of a wall, and returns their paths. */
export async function shootTwoPlanes(folder) {
  const [wall, card] = [1, 2].map((seed) => deadLeaves({ width: 360, height: 240 }, seed));
  const at = ({ width, data }, x, y) => data[y * width + x + 20] / 255;
  for (const [moves, name] of ['a.png', 'b.png'].entries()) {
    const view = paint({ ...VIEW, channels: 1 }, (x, y) =>
      onCard(x - moves * SHIFTS.card, y) ? at(card, x - moves * SHIFTS.card, y) : at(wall, x - moves * SHIFTS.wall, y),
    );
    await writeImage(new OutputFolder(folder), name, view);
  }
  return [join(folder, 'a.png'), join(folder, 'b.png')];
}
