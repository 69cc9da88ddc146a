/** A graph cut into strips that share no site: an edge across a seam leads to a copy of its far end. */
export interface StripPartition {
  /** The sites come first, and then their copies. */
  stripOf: Int32Array;
  /** How many sites and copies each strip has. */
  sizes: number[];
  /** The site that each copy stands for. */
  originals: number[];
  ends: Int32Array;
}

/** Divides the sites into equal runs, which on a grid are bands of rows. */
export function partitionIntoStrips(sites: number, wholeEnds: Int32Array, strips: number): StripPartition {
  const run = Math.ceil(sites / strips);
  const stripOfSite = (site: number): number => Math.floor(site / run);
  const ends = strips > 1 ? wholeEnds.slice() : wholeEnds;
  const copies = new Map<number, number>();
  for (let end = 0; strips > 1 && end < ends.length; end++) {
    const strip = stripOfSite(wholeEnds[end ^ 1]);
    if (strip >= stripOfSite(wholeEnds[end])) continue;
    const key = strip * sites + wholeEnds[end];
    ends[end] = copies.get(key) ?? sites + copies.size;
    copies.set(key, ends[end]);
  }
  const keys = [...copies.keys()];
  const stripOf = new Int32Array(sites + keys.length).map((_, site) =>
    site < sites ? stripOfSite(site) : Math.floor(keys[site - sites] / sites),
  );
  const sizes = Array<number>(strips).fill(0);
  for (const strip of stripOf) sizes[strip]++;
  return { stripOf, sizes, originals: keys.map((key) => key % sites), ends };
}
