import type { CueName } from '../../../tools/segment/api/crf-settings.ts';
import type { Size } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import type { Raster } from '../../imaging/raster.ts';
import { shrinkRaster } from '../../imaging/resize.ts';
import { pixelFeatures } from '../features.ts';
import { Field, type FieldData } from '../field.ts';
import { Lattice } from '../filters/lattice.ts';
import { reachInPixels } from '../model.ts';
import { type Guess, sharesAt } from './guess.ts';

// Learned settings weigh these cues, so changing a number here needs a new version of the settings.

/** The probability floor: each cost is the negative logarithm of a share plus this. */
const GIVEN_FLOOR = { labels: 0.3, probabilities: 1e-4 };
/** Votes fainter than this count as none, and leave all labels equal. */
const FAINTEST_VOTE = 1e-3;
/** Who votes on a pixel: those within a reach, in percent of the longer side, and a difference in colour. */
const VOTERS = {
  // The floor is tiny, so that a label seldom turns up far from anywhere that the guess put it.
  nearby: { reach: 3, colourWidth: undefined, floor: 1e-8 },
  alike: { reach: 25, colourWidth: 8, floor: 0.02 },
};

/** A photograph and a first guess at a working size. It is plain data in shared memory, so tasks can be given it. */
export interface UnaryCues extends Pick<Guess, 'kind' | 'values'> {
  image: Raster;
  shares: FieldData;
  /** The cues that have been made ahead, for those who need them more than once. */
  costs?: Record<CueName, FieldData>;
}

export function cuesOf(arena: Arena, photo: Raster, guess: Guess, size: Size, checkpoint: () => void): UnaryCues {
  const { width, height, channels, data } = shrinkRaster(arena, photo, size);
  const image = { width, height, channels, data: arena.share(data) };
  return { image, kind: guess.kind, values: guess.values, shares: sharesAt(arena, guess, size, checkpoint) };
}

/** One cue's cost for every label at every pixel. */
export function cueCosts(arena: Arena, cues: UnaryCues, name: CueName, checkpoint?: () => void): Field {
  if (cues.costs) return Field.of(cues.costs[name]);
  const { image, kind } = cues;
  const shares = Field.of(cues.shares);
  if (name === 'given') return shares.like(arena).setLog(-1, shares, GIVEN_FLOOR[kind]);
  using scratch = new Arena();
  const { colourWidth, floor } = VOTERS[name];
  const lattice = Lattice.over(
    scratch,
    (own) => pixelFeatures(own, image, reachInPixels(VOTERS[name], image), colourWidth),
    checkpoint,
  );
  const [costs, ones] = [shares.like(arena), Field.zeros(scratch, shares.count).fill(1)];
  lattice.add(shares, costs, { before: ones, after: ones });
  return costs.setLog(-1, costs.setSoftmax(1, costs.setLog(1, costs, FAINTEST_VOTE)), floor);
}
