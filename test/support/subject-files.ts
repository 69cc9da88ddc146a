import { join } from 'node:path';
import { readLabels } from '../../native-worker/io/images/labels.ts';
import { saveImage } from './files.ts';
import { overlap } from './masks.ts';

/** Writes each scene's photograph as figure-1.png and so on, and returns the paths. */
export const savePhotos = (folder, scenes) =>
  Promise.all(scenes.map(({ photo }, index) => saveImage(join(folder, `figure-${index + 1}.png`), photo)));

export const saveMask = (path, mask) => saveImage(path, { ...mask, data: mask.data.map((label) => 255 * label) });

/** The intersection over union of a mask file and a scene's true mask. */
export const maskOverlap = async (file, { mask }) => overlap((await readLabels(file)).data, 255, mask.data, 1);
