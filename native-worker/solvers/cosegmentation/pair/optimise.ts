// Algorithm 1 of Taniai et al., for both directions at once: build the layers bottom-up, then refine them top-down.
import type { PairOptions, PairResult } from '../../../tools/match/api/pair.ts';
import { during, type Monitor } from '../../monitor.ts';
import type { Random } from '../../random.ts';
import type { Hierarchy } from './hierarchy.ts';
import type { RegionLabels } from './layer.ts';
import { type Proposers, runSweeps } from './sweep.ts';
import type { PairDirection } from './direction.ts';

export const MOST_LAYERS = 10;
const REGION_PROPOSERS: Proposers = {
  expansions: 1,
  merges: 2,
  flips: 1,
  perturbations: 4,
  shiftRange: 24,
  linearRange: 0.2,
};
const PIXEL_PROPOSERS: Proposers = {
  expansions: 1,
  merges: 1,
  flips: 0,
  perturbations: 1,
  shiftRange: 3,
  linearRange: 0.05,
};

/** This is a direction's part in a stage. `level` counts from its superpixels. */
interface StageTarget {
  direction: PairDirection;
  hierarchy: Hierarchy;
  level: number;
}

interface StageOptions {
  proposers: Proposers;
  sweeps: number;
  /** Whether the target is the draft of a new layer, which lies over the level that it copies. */
  hasLabelCosts?: boolean;
  hasPixels?: boolean;
  /** Each direction's proposals for the first sweep. Otherwise the cross-view proposer makes them. */
  candidates?: RegionLabels[];
}

export class HierarchyOptimiser {
  readonly trace: PairResult['trace'] = [];
  private readonly energies = [0, 0];

  /** `improved` is called whenever the views hold a new best. */
  constructor(
    private readonly views: PairDirection[],
    private readonly options: PairOptions,
    private readonly random: Random,
    private readonly improved: () => void,
  ) {}

  /** Solves the single-layer model. `candidates` are tried on the first sweep. Returns each superpixel's mismatch. */
  superpixels(name: string, monitor: Monitor, candidates?: RegionLabels[]): Float32Array[] {
    using first = this.views[0].hierarchy();
    using second = this.views[1].hierarchy();
    const targets = [first, second].map((hierarchy, side) => ({ direction: this.views[side], hierarchy, level: 0 }));
    this.stage(name, targets, { proposers: REGION_PROPOSERS, sweeps: this.options.sweeps, candidates }, monitor);
    return [first.mismatches(0), second.mismatches(0)];
  }

  bottomUp(monitor: Monitor): void {
    let growing = this.views;
    for (let level = 1; growing.length > 0 && level < MOST_LAYERS; level++) {
      const targets = growing.map((direction) => ({ direction, hierarchy: direction.draft(), level: level - 1 }));
      try {
        const settings = { proposers: REGION_PROPOSERS, sweeps: this.options.sweeps, hasLabelCosts: true };
        this.stage(
          `building layer ${level + 1}`,
          targets,
          settings,
          during(monitor, 1 - 0.75 ** (level - 1), 1 - 0.75 ** level),
        );
        growing = targets
          .filter(({ direction, hierarchy }) => direction.adopt(hierarchy))
          .map(({ direction }) => direction);
      } finally {
        for (const { hierarchy } of targets) hierarchy[Symbol.dispose]();
      }
      this.improved();
    }
  }

  topDown(monitor: Monitor): void {
    using first = this.views[0].hierarchy();
    using second = this.views[1].hierarchy();
    const height = Math.max(first.layers.length, second.layers.length);
    for (let level = height - 1; level >= 0; level--) {
      const targets = [first, second].map((hierarchy, side) => ({ direction: this.views[side], hierarchy, level }));
      const settings = { proposers: REGION_PROPOSERS, sweeps: this.options.sweeps };
      const step = during(monitor, 1 - (level + 1) / height, 1 - level / height);
      this.stage(
        'refining',
        targets.filter(({ hierarchy }) => level < hierarchy.layers.length),
        settings,
        step,
      );
    }
  }

  pixels(monitor: Monitor): void {
    for (const direction of this.views) direction.addPixels();
    using first = this.views[0].hierarchy();
    using second = this.views[1].hierarchy();
    const targets = [first, second].map((hierarchy, side) => ({ direction: this.views[side], hierarchy, level: 0 }));
    this.stage(
      'pixels',
      targets,
      { proposers: PIXEL_PROPOSERS, sweeps: Math.ceil(this.options.sweeps / 2), hasPixels: true },
      monitor,
    );
  }

  private stage(name: string, targets: StageTarget[], settings: StageOptions, monitor: Monitor): void {
    const { views, random } = this;
    const { proposers, hasLabelCosts = false, hasPixels = false, candidates } = settings;
    for (let done = 0; done < settings.sweeps; done++) {
      const sweeps = targets.map(({ direction, hierarchy, level }) => {
        const side = views.indexOf(direction);
        const proposals =
          (done === 0 && candidates?.[side]) || direction.crossViewProposals(views[1 - side], level, random);
        return {
          hierarchy,
          level: level + Number(hasPixels) + Number(hasLabelCosts),
          pose: direction.pose,
          proposals,
          hasLabelCosts,
          nearSubjectOnly: hasPixels,
        };
      });
      runSweeps(sweeps, proposers, random, during(monitor, done / settings.sweeps, (done + 1) / settings.sweeps));
      for (const { direction, hierarchy } of targets) this.energies[views.indexOf(direction)] = hierarchy.energy;
      this.trace.push({ stage: name, energy: this.energies[0] + this.energies[1] });
    }
    if (!hasLabelCosts) this.improved();
  }
}
