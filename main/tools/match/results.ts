import { CoalignError } from '../../../native-worker/api/errors.ts';
import { isPairMatch, type Match, type MatchSetup, matchSetup, type PairMatch } from './api.ts';
import type { Project } from '../../projects/project.ts';
import { loadResult, resultIds, storeResult } from '../../projects/results.ts';

const TOOL = 'match';

export const loadSetup = (project: Project, setId: number): MatchSetup =>
  matchSetup.parse(project.sets.setup(setId, TOOL) ?? {});

export const saveSetup = (project: Project, setId: number, setup: MatchSetup): void =>
  project.sets.saveSetup(project.set(setId).id, TOOL, setup);

export const loadMatch = (project: Project, id: number): Match => loadResult(project, TOOL, id) as Match;

export function loadPair(project: Project, id: number): PairMatch {
  const match = loadMatch(project, id);
  if (!isPairMatch(match)) throw new CoalignError('usage', `Result ${id} is not of a pair.`);
  return match;
}

/** Newest first. */
export const matchesIn = (project: Project, setId: number): Match[] =>
  resultIds(project, setId, TOOL).map((id) => loadMatch(project, id));

/** Takes over the folder `files`. */
export function saveMatch<Kind extends Match>(
  project: Project,
  result: Pick<Kind, 'setId' | 'title' | 'recipe' | 'outcome'>,
  files: string,
): Kind {
  return storeResult(project, { ...result, tool: TOOL }, files) as Kind;
}
