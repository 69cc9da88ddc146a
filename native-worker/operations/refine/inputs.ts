import type { EvidenceKind } from '../../api/crf-settings.ts';
import { type CoalignError, inputError, isInputError } from '../../api/errors.ts';
import type { Size } from '../../api/geometry.ts';
import type { GuessedImage } from '../../api/refine.ts';
import { decodePhoto, type Photo } from '../../io/decode.ts';
import { type LabelImage, readLabels, readMask } from '../../io/labels.ts';
import { readProbabilities } from '../../io/probabilities.ts';
import { type Guess, guessFromLabels, guessFromProbabilities } from '../../solvers/crf/refine/guess.ts';
import type { Job } from '../job.ts';

export const kindOf = (image: GuessedImage): EvidenceKind => (image.probabilities ? 'probabilities' : 'labels');

/** A mask's background is label 0 and its object label 1. */
export async function readMaskAsLabels(file: string, size: Size): Promise<LabelImage> {
  const mask = await readMask(file, size);
  return { ...mask, data: mask.data.map((value) => value & 1) };
}

function withTwoLabels(file: string, guess: Guess, advice: string): Guess {
  const { values } = guess;
  if (values.length > 1) return guess;
  throw inputError(file, `it has ${values.length === 0 ? 'no label' : `only label ${values[0]}`}; ${advice}`);
}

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
  if (labels) {
    const image = await readLabels(labels, size);
    const advice =
      'mark at least two, such as the object and the background (255 is unlabelled: give a mask as a mask)';
    return {
      guess: withTwoLabels(
        labels,
        job.solve(() => guessFromLabels(image)),
        advice,
      ),
      palette: image.palette,
    };
  }
  if (mask) {
    const image = await readMaskAsLabels(mask, size);
    const advice = 'paint the object white and leave the background black';
    return {
      guess: withTwoLabels(
        mask,
        job.solve(() => guessFromLabels(image)),
        advice,
      ),
    };
  }
  const array = await readProbabilities(probabilities, size);
  const advice = 'at least two classes must each reach a probability of 0.01 somewhere';
  return {
    guess: withTwoLabels(
      probabilities,
      job.solve(() => guessFromProbabilities(array)),
      advice,
    ),
  };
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
