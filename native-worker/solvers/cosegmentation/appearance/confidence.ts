// How far to trust a mask that was found by appearance.
import type { Verdict } from '../../../api/operation.ts';
import { BACKGROUND } from '../../../tools/segment/api/segment.ts';
import { Arena } from '../../../parallel/index.ts';
import type { Field } from '../../crf/index.ts';
import type { AppearanceUnaries } from './unaries.ts';
import { indicatorsOf } from './planes.ts';

export interface MaskJudgement {
  verdict: Verdict;
  reason: string;
  confidence: number;
}

export const isSubject = (label: number): boolean => label !== BACKGROUND;

/** The intersection over union that the labels can expect, if the costs are true log probabilities. */
function expectedIou(costs: Field, labels: Uint8Array, values: number[]): number {
  using scratch = new Arena();
  const probabilities = costs.like(scratch).setSoftmax(-1, costs);
  const chosen = indicatorsOf(scratch, labels, values);
  const first = Number(values[0] === BACKGROUND);
  const [subjectProbabilities, subject] = [probabilities, chosen].map((field) =>
    field.planes(first, values.length - first),
  );
  const ones = subject.like(scratch).fill(1);
  const shared = subjectProbabilities.dot(subject);
  return shared / (subjectProbabilities.dot(ones) + subject.dot(ones) - shared || 1);
}

/** The mean logarithm of the subject's patch density under its own labels in the examples. */
function meanLogDensity({ logDensities }: AppearanceUnaries, labels: Uint8Array, values: number[]): number {
  using scratch = new Arena();
  const subject = indicatorsOf(scratch, labels, values);
  if (values[0] === BACKGROUND) subject.planes(0).fill(0);
  return subject.dot(logDensities) / subject.dot(subject);
}

/** Even unrelated things reach the first mean log density, and views of the same subject nearly always reach the second. */
const [CHANCE, CLOSE] = [-8.5, -5.5];
/** A mask has failed below the first confidence, and is sure from the second. */
const [HOPELESS, SURE] = [0.1, 0.65];

/** Says how like the examples' subject this one is, from 0 to 1. */
export function subjectSimilarity(unaries: AppearanceUnaries, labels: Uint8Array, values: number[]): number {
  if (!labels.some(isSubject)) return 0;
  return Math.min(Math.max((meanLogDensity(unaries, labels, values) - CHANCE) / (CLOSE - CHANCE), 0), 1);
}

/** Confidence is the expected IoU times the similarity to the examples. `subject` names them for the user. */
export function judgeMask(
  unaries: AppearanceUnaries,
  labels: Uint8Array,
  values: number[],
  subject: string,
): MaskJudgement {
  const close = subjectSimilarity(unaries, labels, values);
  const overlap = expectedIou(unaries.costs, labels, values);
  const confidence = close * overlap;
  if (confidence < HOPELESS) return { verdict: 'failed', reason: `Nothing here looks like ${subject}.`, confidence };
  if (confidence >= SURE)
    return { verdict: 'aligned', reason: `It looks like ${subject}, and stands clear of its background.`, confidence };
  const reason =
    close < overlap ? `It is only a little like ${subject}.` : 'Parts of the subject and the background look alike.';
  return { verdict: 'doubtful', reason, confidence };
}
