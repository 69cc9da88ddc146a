import type { StopReason } from '../../../api/operation.ts';
import type { CommonSubjectOptions } from '../../../tools/match/api/set-masks.ts';
import type { MiniatureCut } from '../appearance/cut.ts';
import type { Miniature } from '../appearance/miniature.ts';

/** These are the labels of the background and the subject. */
export const SUBJECT_VALUES = [0, 1];

/** What every method is given. */
export interface SetProblem {
  miniatures: Miniature[];
  options: CommonSubjectOptions;
  seed: number;
  /** This is given a photograph's labels whenever they are found anew. */
  onCut?: (index: number, cut: MiniatureCut) => void;
}

export interface SetSolution {
  cuts: MiniatureCut[];
  trace: number[];
  stopReason: StopReason;
  lowerBound?: number;
}
