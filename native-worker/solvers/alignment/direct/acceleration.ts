const [SHORTEST, LONGEST] = [0.5, 5];

/**
 * Reweighting and noisy gradients make every step fall short by about the same share, so convergence is linear.
 * This reads that share off the last two steps, by Barzilai and Borwein's secant rule, and makes up for it.
 */
export class SecantAcceleration {
  private last?: { proposed: number[]; factor: number };

  stretch(proposed: number[]): number[] {
    let factor = 1;
    if (this.last) {
      const { proposed: before, factor: applied } = this.last;
      const difference = before.map((value, i) => value - proposed[i]);
      const innerProduct = difference.reduce((sum, value, i) => sum + value * before[i], 0);
      if (innerProduct > 0)
        factor = Math.min(Math.max((applied * innerProduct) / Math.hypot(...difference) ** 2, SHORTEST), LONGEST);
      else factor = Math.min(2 * applied, LONGEST);
    }
    this.last = { proposed, factor };
    return proposed.map((value) => value * factor);
  }
}
