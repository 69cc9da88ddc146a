import { centreOf } from '../../../api/geometry.ts';
import { Arena, getField, kernels, parallel, type Struct, type Structs } from '../../../parallel/index.ts';
import type { TemplatePose } from '../matches.ts';
import type { Searchable } from '../searchable.ts';

export interface ScoredPose extends TemplatePose {
  score: number;
}

/** How far a pattern search may move poses. */
type SearchLimits = Pick<Structs['PoseSearch'], 'rounds' | 'minScale' | 'maxScale' | 'abandonBelow'>;

const NO_SEARCH: SearchLimits = { rounds: 0, minScale: 0, maxScale: Infinity, abandonBelow: -1 };

// These two are fixed by kernels/pose.ts.
const BLOCKS = 16;
const SCRATCH_BYTES = 48 * (BLOCKS + 1);

/** Even with no occlusion allowed, a corner may lie outside the photograph. */
const MAY_LIE_OUTSIDE = 0.1;

/** Zero-mean normalised correlation between a template and an image under a pose, from about `samples` pixels. */
export class PoseScorer {
  private readonly level: number;
  private readonly samples: Struct<'TemplateSamples'>;

  constructor(
    private readonly image: Searchable,
    template: Searchable,
    samples: number,
    private readonly occlusion: number,
  ) {
    const { width, height } = template;
    const spacing = Math.max(Math.min(Math.sqrt((width * height) / samples), Math.min(width, height) / 8), 1);
    this.level = Math.floor(Math.log2(spacing));
    this.samples = template.keep(`samples ${samples}`, (arena) => {
      const [plane, step] = [template.grey(this.level), Math.round(spacing / 2 ** this.level)];
      const [centreX, centreY] = centreOf(template).map((centre) => centre / 2 ** this.level);
      const room = Math.ceil(plane.width / step) * Math.ceil(plane.height / step) + 4 * BLOCKS;
      const [x, y, values] = [arena.f32(room), arena.f32(room), arena.f32(room)];
      const list = arena.struct('TemplateSamples', { step, centreX, centreY, x, y, values, ends: arena.i32(BLOCKS) });
      kernels.listSamples(arena.struct('FloatPlane', plane), list);
      return list;
    });
  }

  /** Scores the poses, after moving each within `limits`. One with too much outside the image gets -1. */
  score(poses: TemplatePose[], limits = NO_SEARCH): ScoredPose[] {
    // The image is read from the level at which its pixels are about the size of the template's.
    const levels = poses.map(({ scale }) => Math.max(this.level + Math.round(Math.log2(scale)), 0));
    const byLevel: ScoredPose[][] = [];
    for (const level of new Set(levels)) {
      const own = poses.filter((_, index) => levels[index] === level);
      byLevel[level] = this.scoreOn(level, own, limits);
    }
    return levels.flatMap((level) => byLevel[level].shift() ?? []);
  }

  private scoreOn(imageLevel: number, poses: TemplatePose[], limits: SearchLimits): ScoredPose[] {
    const [pixel, zoom] = [2 ** imageLevel, 2 ** (this.level - imageLevel)];
    using arena = new Arena();
    const search = arena.struct('PoseSearch', {
      ...limits,
      samples: this.samples,
      image: arena.struct('FloatPlane', this.image.grey(imageLevel)),
      occludedBlocks: Math.round(this.occlusion * BLOCKS),
      minVisible: 1 - Math.max(this.occlusion, MAY_LIE_OUTSIDE),
      minScale: limits.minScale * zoom,
      maxScale: limits.maxScale * zoom,
    });
    const estimates = arena.struct(
      'PoseEstimate',
      poses.map(({ centre: [x, y], rotation, scale }) => ({
        x: x / pixel,
        y: y / pixel,
        rotation,
        scale: scale * zoom,
      })),
    );
    parallel.optimisePoses(poses.length, 4, search, estimates, arena.perThread(SCRATCH_BYTES));
    return poses.map((_, index) => {
      const read = (field: keyof Structs['PoseEstimate']): number => getField('PoseEstimate', estimates, field, index);
      const [rotation, scale, score] = [read('rotation'), read('scale') / zoom, read('score')];
      return { centre: [read('x') * pixel, read('y') * pixel], rotation, scale, score };
    });
  }
}
