// The masks and label images that users have made.
import { inputError } from '../../api/errors.ts';
import type { Size } from '../../api/geometry.ts';
import type { MarkingForm } from './api/set-masks.ts';
import { probePhoto } from '../../io/images/decode.ts';
import { type LabelImage, readLabels } from '../../io/images/labels.ts';
import { guessFromLabels, UNLABELLED } from '../../solvers/crf/refine/guess.ts';
import { readMaskAsLabels } from '../segment/refine-inputs.ts';

/** Labels are small numbers. Greys above this, beside white, are a mask's soft edges. */
const HIGHEST_BESIDE_WHITE = 100;

/** A PNG holds labels if its palette has colour, or if it has greys that can't be a mask's. */
export async function formOf(file: string): Promise<MarkingForm> {
  const { format, depth } = await probePhoto(file);
  const image = format === 'png' && depth === 8 ? await readLabels(file).catch(() => undefined) : undefined;
  if (!image) return 'mask';
  const { values } = guessFromLabels(image);
  if (image.palette) {
    const colours = values.map((value) => image.palette?.[value] ?? [0, 0, 0]);
    return colours.some(([red, green, blue]) => red !== green || green !== blue) ? 'labels' : 'mask';
  }
  if (!image.data.includes(UNLABELLED)) return values.length > 2 ? 'labels' : 'mask';
  return values.length > 1 && Math.max(...values) <= HIGHEST_BESIDE_WHITE ? 'labels' : 'mask';
}

export const readMarking = (file: string, form: MarkingForm, size: Size): Promise<LabelImage> =>
  form === 'mask' ? readMaskAsLabels(file, size) : readLabels(file, size);

/** The labels that the markings use between them, in rising order. `file` is blamed if they are too few. */
export function valuesAmong(each: number[][], form: MarkingForm, file: string): number[] {
  const values = [...new Set(each.flat())].sort((a, b) => a - b);
  if (values.length > 1) return values;
  if (form === 'labels')
    throw inputError(file, 'it needs at least two labels, such as 0 for the background and 1 (255 is unlabelled)');
  throw inputError(
    file,
    `it is all ${values[0] ? 'white' : 'black'}; paint the subject white and leave the background black`,
  );
}
