import { centreOf } from '../../../api/geometry.ts';
import { type Arena, kernels } from '../../../parallel/index.ts';
import type { Pose } from '../matches.ts';
import type { Searchable } from '../searchable.ts';

export interface Rated extends Pose {
  score: number;
}

/** The template is scored in this many parts, of which some may be left out as hidden. */
const PARTS = 16;
/** Even with no occlusion allowed, a corner may lie outside the photograph. */
const MAY_LIE_OUTSIDE = 0.1;
const CLIMBING_ROUNDS = 10;

/** Zero-mean correlation between a template and an image under a pose, from about `samples` pixels. */
export class Verifier {
  private readonly level: number;
  private readonly step: number;
  private readonly similarity: Float64Array;
  private readonly sums: Float64Array;

  constructor(
    arena: Arena,
    private readonly image: Searchable,
    private readonly template: Searchable,
    samples: number,
    private readonly occlusion: number,
  ) {
    const { width, height } = template;
    const spacing = Math.max(Math.min(Math.sqrt((width * height) / samples), Math.min(width, height) / 8), 1);
    this.level = Math.floor(Math.log2(spacing));
    this.step = Math.round(spacing / 2 ** this.level);
    this.similarity = arena.f64(4);
    this.sums = arena.f64(6 * (PARTS + 1));
  }

  /** -1 if too much of the template falls outside the image. */
  rate({ centre, turn, scale }: Pose): Rated {
    const { level, similarity, occlusion } = this;
    // Either side is read from the level that makes their pixels about the same size.
    const imageLevel = Math.max(level + Math.round(Math.log2(scale)), 0);
    const [template, image] = [this.template.grey(level), this.image.grey(imageLevel)];
    const [cosine, sine] = [scale * Math.cos(turn), scale * Math.sin(turn)];
    const middle = centreOf(this.template);
    similarity[0] = cosine * 2 ** (level - imageLevel);
    similarity[1] = sine * 2 ** (level - imageLevel);
    similarity[2] = (centre[0] - cosine * middle[0] + sine * middle[1]) / 2 ** imageLevel;
    similarity[3] = (centre[1] - sine * middle[0] - cosine * middle[1]) / 2 ** imageLevel;
    const score = kernels.poseCorrelation(
      template.data,
      template.width,
      template.height,
      this.step,
      image.data,
      image.width,
      image.height,
      similarity,
      Math.round(occlusion * PARTS),
      1 - Math.max(occlusion, MAY_LIE_OUTSIDE),
      this.sums,
    );
    return { centre, turn, scale, score };
  }

  /** Moves one parameter at a time for as long as the score rises, in ever smaller steps, and within the range of scales. */
  climb(start: Rated, [leastScale, greatestScale]: [number, number]): Rated {
    const reach = Math.hypot(this.template.width, this.template.height) / 3;
    let [best, pixels] = [start, this.step * 2 ** this.level];
    for (let round = 0, halvings = 0; round < CLIMBING_ROUNDS && halvings < 3; round++) {
      const before = best;
      for (let axis = 0; axis < 4; axis++) {
        const moved = (amount: number): Pose => ({
          centre: [best.centre[0] + (axis === 0 ? amount : 0), best.centre[1] + (axis === 1 ? amount : 0)],
          turn: best.turn + (axis === 2 ? amount / reach : 0),
          scale: Math.min(Math.max(best.scale * Math.exp(axis === 3 ? amount / reach : 0), leastScale), greatestScale),
        });
        let trial = this.rate(moved(pixels));
        if (trial.score <= best.score) trial = this.rate(moved(-pixels));
        if (trial.score > best.score) best = trial;
      }
      if (best === before) [pixels, halvings] = [pixels / 2, halvings + 1];
    }
    return best;
  }
}
