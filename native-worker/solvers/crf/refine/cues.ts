import type { CueName, EvidenceKind } from '../../../tools/segment/api/crf-settings.ts';
import type { Size } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import type { Raster } from '../../imaging/raster.ts';
import { shrinkRaster } from '../../imaging/resize.ts';
import { pixelFeatures } from '../features.ts';
import { Field } from '../field.ts';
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

/** A photograph and a first guess at a working size, and the cues in them, each a cost for every label at every pixel. */
export class UnaryCues {
  readonly image: Raster;
  readonly kind: EvidenceKind;
  readonly values: number[];
  readonly shares: Field;
  private readonly cues = new Map<CueName, Field>();

  /** `checkpoint` is called now and then while a cue is made, which happens when it is first asked for. */
  constructor(
    private readonly arena: Arena,
    photo: Raster,
    guess: Guess,
    size: Size,
    private readonly checkpoint: () => void,
  ) {
    this.image = shrinkRaster(arena, photo, size);
    this.kind = guess.kind;
    this.values = guess.values;
    this.shares = sharesAt(arena, guess, size, checkpoint);
  }

  cue(name: CueName): Field {
    const costs = this.cues.get(name) ?? this.makeCue(name);
    this.cues.set(name, costs);
    return costs;
  }

  private makeCue(name: CueName): Field {
    const { image, shares } = this;
    const costs = shares.like(this.arena);
    if (name === 'given') return costs.setLog(-1, shares, GIVEN_FLOOR[this.kind]);
    using scratch = new Arena();
    const features = pixelFeatures(scratch, image, reachInPixels(VOTERS[name], image), VOTERS[name].colourWidth);
    const ones = Field.zeros(scratch, shares.count).fill(1);
    new Lattice(scratch, features, this.checkpoint).add(shares, costs, { before: ones, after: ones });
    return costs.setLog(-1, costs.setSoftmax(1, costs.setLog(1, costs, FAINTEST_VOTE)), VOTERS[name].floor);
  }
}
