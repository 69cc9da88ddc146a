// How a pairwise term enters the network of an expansion move, where the source's side takes the label (Kolmogorov and
// Zabih, "What Energy Functions Can Be Minimized via Graph Cuts?", 2004). The term is given by what it costs if neither
// site moves, if only the first does, and if only the second does. It costs nothing if both move.
//
// The second site gains `share` by moving, the first gains `neither - share`, and the edge between them charges the
// rest. Any share would do that leaves both capacities non-negative, and the most even one keeps the flow small.

/** Each function takes i32, f32, or four i32 in a vector. */
export class ExpansionEdge {
  @inline static share<T>(neither: T, onlyFirst: T, onlySecond: T): T {
    if (isVector<T>()) {
      const half = i32x4.sub(neither, i32x4.shr_s(neither, 1));
      return i32x4.min_s(onlyFirst, i32x4.max_s(i32x4.sub(neither, onlySecond), half));
    }
    const half = isFloat<T>() ? neither / 2 : neither - <T>((<i32>neither) >> 1);
    const least = select<T>(neither - onlySecond, half, neither - onlySecond > half);
    return select<T>(onlyFirst, least, onlyFirst < least);
  }

  /** The capacity from the first site to the second. */
  @inline static forward<T>(onlyFirst: T, share: T): T {
    if (isVector<T>()) return i32x4.sub(onlyFirst, share);
    return onlyFirst - share;
  }

  /**
   * The capacity from the second site to the first. It is negative where the triangle inequality fails. Raising it to
   * zero then overcharges a lone move, which keeps the energy from rising.
   */
  @inline static backward<T>(neither: T, onlySecond: T, share: T): T {
    if (isVector<T>()) return i32x4.add(i32x4.sub(onlySecond, neither), share);
    return onlySecond - neither + share;
  }
}
