// Matches as the start of other tools' work.
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { compose, invert } from '../../../native-worker/api/geometry.ts';
import { boundsOfMatch, matrixOfMatch, type Placement } from '../../../native-worker/tools/find/api/find.ts';
import type { Project } from '../../projects/project.ts';
import { imagesInUse } from '../../projects/tool-store.ts';
import type { Hint } from '../align/api.ts';
import { alignments } from '../align/store.ts';
import { addStep } from '../segment/history.ts';
import {
  keptMatches,
  keyOf,
  type MatchId,
  type ReviewedMatch,
  type ReviewedSearch,
  shownMatches,
  type StoredSearch,
} from './api.ts';

/** A cut-out needs some background inside its box, and a match fits its subject closely. */
const CUT_OUT_GROWTH = 1.1;

function pick(project: Project, search: ReviewedSearch, id: MatchId): { chosen: ReviewedMatch; kept: ReviewedMatch[] } {
  const shown = shownMatches(search.outcome, search.review, project.images.inSet(search.setId));
  const chosen = shown.find((match) => keyOf(match) === keyOf(id));
  if (!chosen) throw new CoalignError('usage', 'That match is no longer among the results.');
  return { chosen, kept: keptMatches(shown) };
}

/** The template where it was drawn, if that is in another photograph that can be the reference. */
function drawnTemplate(project: Project, { setId, recipe: { template } }: StoredSearch, chosen: MatchId) {
  if (template.kind !== 'box' || template.imageId === chosen.imageId) return undefined;
  const { imageId, box } = template;
  const usable = imagesInUse(project, setId).some(({ id }) => id === imageId);
  return usable ? { ...box, angle: 0, scale: 1, imageId } : undefined;
}

/**
 * Sets up Align on the template's region, with each photograph starting from its match: the chosen one, else its best
 * accepted one, else its best. The reference is the template's photograph, or failing that the chosen match's.
 */
export function startAlignment(project: Project, search: ReviewedSearch, id: MatchId): void {
  const { chosen, kept } = pick(project, search, id);
  const anchor: Placement & { imageId: number } = drawnTemplate(project, search, chosen) ?? chosen;
  const toTemplate = invert(matrixOfMatch(anchor));
  const hints: Record<string, Hint> = {};
  for (const match of [chosen, ...keptMatches(kept, true), ...kept])
    if (match.imageId !== anchor.imageId) hints[match.imageId] ??= { start: compose(matrixOfMatch(match), toTemplate) };
  const region = boundsOfMatch(anchor, project.image(anchor.imageId));
  alignments.saveSetup(project, search.setId, { referenceId: anchor.imageId, area: 'region', region, hints });
}

/** Draws a box round the match in Segment, as a step that can be undone there. */
export function startCutOut(project: Project, search: ReviewedSearch, id: MatchId): void {
  const { chosen } = pick(project, search, id);
  const [width, height, scale] = [chosen.width, chosen.height, chosen.scale].map((value) => value * CUT_OUT_GROWTH);
  const [x, y] = [chosen.x - (width - chosen.width) / 2, chosen.y - (height - chosen.height) / 2];
  const box = boundsOfMatch({ x, y, width, height, scale, angle: chosen.angle }, project.image(chosen.imageId));
  addStep(project, chosen.imageId, { kind: 'box', label: 1, box });
}
