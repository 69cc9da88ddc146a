// Tables of what two neighbours pay for their labels, before the weight of their edge.

/** The table of a penalty that depends only on how far apart the labels are. */
export function penaltyTable(labels: number, penalty: (difference: number) => number): Int32Array {
  const byDifference = Int32Array.from({ length: labels }, (_, difference) => Math.round(penalty(difference)));
  const table = new Int32Array(labels * labels);
  for (let a = 0; a < labels; a++) {
    for (let b = 0; b < labels; b++) table[a * labels + b] = byDifference[Math.abs(a - b)];
  }
  return table;
}

export const potts = (labels: number): Int32Array => truncatedLinear(labels, 1);

export function truncatedLinear(labels: number, cap: number): Int32Array {
  return penaltyTable(labels, (difference) => Math.min(difference, cap));
}

/** `cap` limits the square. This is no metric once the cap exceeds 2. */
export function truncatedQuadratic(labels: number, cap: number): Int32Array {
  return penaltyTable(labels, (difference) => Math.min(difference ** 2, cap));
}

/** Whether the triangle inequality holds. */
export function isMetric(penalty: Int32Array, labels: number): boolean {
  let largest = 0;
  let smallest = Infinity;
  for (let a = 0; a < labels; a++) {
    for (let b = 0; b < a; b++) {
      largest = Math.max(largest, penalty[a * labels + b]);
      smallest = Math.min(smallest, penalty[a * labels + b]);
    }
  }
  for (let a = 0; a < labels && largest > 2 * smallest; a++) {
    for (let via = 0; via < labels; via++) {
      const leg = penalty[a * labels + via];
      if (leg + smallest >= largest) continue;
      for (let b = 0; b < a; b++) if (penalty[a * labels + b] > leg + penalty[via * labels + b]) return false;
    }
  }
  return true;
}
