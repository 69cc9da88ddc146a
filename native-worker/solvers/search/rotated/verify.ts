import { centreOf } from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import type { Pose } from '../matches.ts';
import type { Searchable } from '../searchable.ts';

export interface Rated extends Pose {
  score: number;
}

/** How far poses may be moved in search of a higher score. */
export interface Climb {
  rounds: number;
  minScale: number;
  maxScale: number;
  /** A pose that is still under this score after two rounds is left where it is. */
  hopeless: number;
}

const STAY: Climb = { rounds: 0, minScale: 0, maxScale: Infinity, hopeless: -1 };

// These three are fixed by kernels/search/pose.ts.
const PARTS = 16;
const POSE_DOUBLES = 5;
const SCRATCH_BYTES = 48 * (PARTS + 1);

/** Even with no occlusion allowed, a corner may lie outside the photograph. */
const MAY_LIE_OUTSIDE = 0.1;

/** Zero-mean correlation between a template and an image under a pose, from about `samples` pixels. */
export class Verifier {
  private readonly level: number;
  private readonly step: number;

  constructor(
    private readonly image: Searchable,
    private readonly template: Searchable,
    samples: number,
    private readonly occlusion: number,
  ) {
    const { width, height } = template;
    const spacing = Math.max(Math.min(Math.sqrt((width * height) / samples), Math.min(width, height) / 8), 1);
    this.level = Math.floor(Math.log2(spacing));
    this.step = Math.round(spacing / 2 ** this.level);
  }

  /** The poses, in order, with their scores: -1 where too much of the template falls outside the image. */
  rate(poses: Pose[], climb = STAY): Rated[] {
    // The image is read from the level at which its pixels are about the size of the template's.
    const levels = poses.map(({ scale }) => Math.max(this.level + Math.round(Math.log2(scale)), 0));
    const byLevel = new Map(
      [...new Set(levels)].map((level) => [
        level,
        this.rateOn(
          level,
          poses.filter((_, index) => levels[index] === level),
          climb,
        ),
      ]),
    );
    return levels.flatMap((level) => byLevel.get(level)?.shift() ?? []);
  }

  private rateOn(imageLevel: number, poses: Pose[], { rounds, minScale, maxScale, hopeless }: Climb): Rated[] {
    const [template, image] = [this.template.grey(this.level), this.image.grey(imageLevel)];
    const [pixel, zoom] = [2 ** imageLevel, 2 ** (this.level - imageLevel)];
    using arena = new Arena();
    const packed = arena.f64(POSE_DOUBLES * poses.length);
    poses.forEach(({ centre, turn, scale }, index) =>
      packed.set([centre[0] / pixel, centre[1] / pixel, turn, scale * zoom], POSE_DOUBLES * index),
    );
    const [middleX, middleY] = centreOf(this.template).map((middle) => middle / 2 ** this.level);
    const wanted = [template.data, template.width, template.height, middleX, middleY, this.step] as const;
    const hidden = [Math.round(this.occlusion * PARTS), 1 - Math.max(this.occlusion, MAY_LIE_OUTSIDE)] as const;
    const limits = [rounds, minScale * zoom, maxScale * zoom, hopeless] as const;
    const sums = arena.perThread(SCRATCH_BYTES);
    parallel.climbPoses(
      poses.length,
      4,
      packed,
      ...wanted,
      image.data,
      image.width,
      image.height,
      ...hidden,
      ...limits,
      sums,
    );
    return poses.map((_, index) => {
      const at = POSE_DOUBLES * index;
      const [turn, scale, score] = [packed[at + 2], packed[at + 3] / zoom, packed[at + 4]];
      return { centre: [packed[at] * pixel, packed[at + 1] * pixel], turn, scale, score };
    });
  }
}
