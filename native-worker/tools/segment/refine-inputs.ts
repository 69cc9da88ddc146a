import type { EvidenceKind } from './api/crf-settings.ts';
import { type CoalignError, inputError, isInputError } from '../../api/errors.ts';
import type { Size } from '../../api/geometry.ts';
import type { GuessedImage, GuessForm } from './api/refine.ts';
import { decodePhoto, type Photo, probePhoto } from '../../io/images/decode.ts';
import { type LabelImage, readLabels, readMask } from '../../io/images/labels.ts';
import { readProbabilities } from '../../io/arrays/probabilities.ts';
import { type Guess, guessFromLabels, guessFromProbabilities } from '../../solvers/crf/refine/guess.ts';
import type { Job } from '../../host/job.ts';

export const kindOf = (image: GuessedImage): EvidenceKind => (image.probabilities ? 'probabilities' : 'labels');

/** A mask's background is label 0 and its object label 1. A grey mask may be soft, so it is cut at half its brightest. */
export async function readMaskAsLabels(file: string, size?: Size): Promise<LabelImage> {
  const mask = await readMask(file, size);
  if ((await probePhoto(file)).channels > 1) return { ...mask, data: mask.data.map((value) => value & 1) };
  const { data: greys } = await decodePhoto(file);
  let brightest = 0;
  for (let pixel = 0; pixel < greys.length; pixel++) if (greys[pixel] > brightest) brightest = greys[pixel];
  return { ...mask, data: mask.data.map((_, pixel) => Number(2 * greys[pixel] > brightest)) };
}

const ADVICE: Record<GuessForm, string> = {
  labels: 'mark at least two, such as the object and the background (255 is unlabelled: give a mask as a mask)',
  mask: 'paint the object white and leave the background black',
  probabilities: 'at least two classes must each reach a probability of 0.01 somewhere',
};

export interface GuessedPhoto {
  photo: Photo;
  guess: Guess;
  palette?: LabelImage['palette'];
}

export async function readGuessedPhoto(image: GuessedImage, job: Job): Promise<GuessedPhoto> {
  const photo = await decodePhoto(image.file);
  return { photo, ...(await readGuess(image, photo, job)) };
}

export async function readGuess(
  { labels, mask, probabilities = '' }: Omit<GuessedImage, 'file'>,
  size: Size,
  job: Job,
): Promise<Omit<GuessedPhoto, 'photo'>> {
  const file = labels ?? mask ?? probabilities;
  const form = labels ? 'labels' : mask ? 'mask' : 'probabilities';
  const read = await { labels: readLabels, mask: readMaskAsLabels, probabilities: readProbabilities }[form](file, size);
  const guess = job.solve(() => ('classes' in read ? guessFromProbabilities(read) : guessFromLabels(read)));
  const [first, second] = guess.values;
  if (second !== undefined) return { guess, palette: 'palette' in read ? read.palette : undefined };
  throw inputError(file, `it has ${first === undefined ? 'no label' : `only label ${first}`}; ${ADVICE[form]}`);
}

/** Does the work for each item in turn. A bad input fails alone, with a warning, unless fewer than `needed` are good. */
export async function eachAlone<Item, Value>(
  items: Item[],
  needed: number,
  job: Job,
  work: (item: Item, index: number) => Promise<Value>,
): Promise<(Value | CoalignError)[]> {
  const outcomes: (Value | CoalignError)[] = [];
  let spare = items.length - needed;
  for (const [index, item] of items.entries()) {
    try {
      outcomes.push(await work(item, index));
    } catch (error) {
      if (!isInputError(error) || spare-- === 0) throw error;
      job.warn(error.message);
      outcomes.push(error);
    }
  }
  return outcomes;
}
