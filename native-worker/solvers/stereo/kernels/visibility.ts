// Expansion moves on the energy of Papadakis and Caselles, over the pixels of all views at once. Higher labels are
// nearer. By their remark 3 an occlusion is free and a match earns a reward.
//
// A place is `y * width + x`. The pixels of all views at one place lie side by side, as `place * views + view`, so that a
// strip of the cut is a band of rows in every view, and holds most of its pixels' partners.
import { Ints } from '../../graphcut/kernels/columns';
import { Grid } from '../../graphcut/kernels/grid';
import { CutGraph, CutStrip } from '../../graphcut/kernels/parallel-cut';
import { floatAt, offset, rowTimes, setDouble } from '../../imaging/kernels/lanes';

const NONE = -1;
const FORBIDDEN = 1 << 24;

/** For a place in a link's first view: the place in the second that shows the same point, and the reward of the match. */
@unmanaged
class PixelCorrespondence {
  partner: i32;
  reward: i32;
}

@unmanaged
class MultiviewState {
  graph: CutGraph;
  width: i32;
  height: i32;
  views: i32;
  /** Each link has two views. Links 2n and 2n + 1 join the same two, one each way. */
  linkCount: i32;
  links: Ints;
  /** Each view has three channels, one after the other. */
  colours: usize;
  /** The occlusion cost is in levels, and one level costs `unit`. */
  occlusionCost: f32;
  unit: f32;
  /** Each pixel has a weight for each of the grid's four directions. */
  weights: Ints;
  truncation: i32;
  labels: Ints;
  /** A pixel may take only the labels within `reach` of its anchor. */
  anchors: Ints;
  reach: i32;
  /** Each place and link has a correspondence at the pixel's current label, and one at the label on offer. */
  current: usize;
  offered: usize;
  /** Each pixel is the current partner of so many others. */
  inDegrees: Ints;

  @inline get area(): i32 {
    return this.width * this.height;
  }

  /** The pixel at a place in the view from which a link starts. */
  @inline pixelOf(place: i32, link: i32): i32 {
    return place * this.views + this.links[2 * link];
  }

  @inline correspondence(table: usize, place: i32, link: i32): PixelCorrespondence {
    return changetype<PixelCorrespondence>(table + ((<usize>(place * this.linkCount + link)) << 3));
  }

  @inline neighbour(pixel: i32, direction: i32): i32 {
    return pixel + (Grid.stepY(direction) * this.width + Grid.stepX(direction)) * this.views;
  }

  @inline allows(pixel: i32, label: i32): bool {
    return abs(label - this.anchors[pixel]) <= this.reach;
  }

  @inline distance(first: i32, second: i32): i32 {
    return min(abs(first - second), this.truncation);
  }
}

/** Halves go up along a link and down along its reverse, so that a shift of half a pixel has an inverse. */
function rounded(place: f64, link: i32): i32 {
  return <i32>min<f64>(max<f64>(floor(place + (link & 1 ? 0.499999 : 0.500001)), -1), 1e6);
}

function colourDistance(state: MultiviewState, view: i32, pixel: i32, other: i32, x: f32, y: f32): f32 {
  const left = min(<i32>x, state.width - 1);
  const top = min(<i32>y, state.height - 1);
  const right = <i32>(left < state.width - 1);
  const below = top < state.height - 1 ? state.width : 0;
  const across = max<f32>(x - <f32>left, 0);
  const down = max<f32>(y - <f32>top, 0);
  let gap: f32 = 0;
  for (let channel = 0; channel < 3; channel++) {
    const corner = offset(state.colours, (3 * other + channel) * state.area + top * state.width + left);
    const upper = floatAt(corner, 0) + across * (floatAt(corner, right) - floatAt(corner, 0));
    const lower = floatAt(corner, below) + across * (floatAt(corner, below + right) - floatAt(corner, below));
    gap += abs(upper + down * (lower - upper) - floatAt(state.colours, (3 * view + channel) * state.area + pixel));
  }
  return gap;
}

/** Two pixels are partners only if each is the nearest to where the other lands (remark 1). */
function matchRow(state: MultiviewState, link: i32, y: i32, label: i32, homographies: usize): void {
  const width = state.width;
  const there = homographies + <usize>(72 * link);
  const back = homographies + <usize>(72 * (link ^ 1));
  for (let x = 0, place = y * width; x < width; x++, place++) {
    const correspondence = state.correspondence(state.offered, place, link);
    correspondence.partner = NONE;
    const scale = 1.0 / rowTimes(there, 2, x, y);
    const landsX = scale * rowTimes(there, 0, x, y);
    const landsY = scale * rowTimes(there, 1, x, y);
    const otherX = rounded(landsX, link);
    const otherY = rounded(landsY, link);
    if (!(scale > 0) || <u32>otherX >= <u32>width || <u32>otherY >= <u32>state.height) continue;
    const partner = otherY * width + otherX;
    if (!state.allows(state.pixelOf(place, link), label) && !state.allows(state.pixelOf(partner, link ^ 1), label))
      continue;
    const backScale = 1.0 / rowTimes(back, 2, otherX, otherY);
    if (rounded(backScale * rowTimes(back, 0, otherX, otherY), link ^ 1) != x) continue;
    if (rounded(backScale * rowTimes(back, 1, otherX, otherY), link ^ 1) != y) continue;
    const distance = colourDistance(
      state,
      state.links[2 * link],
      place,
      state.links[2 * link + 1],
      <f32>landsX,
      <f32>landsY,
    );
    correspondence.partner = partner;
    correspondence.reward = <i32>nearest(state.unit * max<f32>(state.occlusionCost - distance, 0));
  }
}

/** Finds the correspondences of some rows at a label, given each link's homography as doubles. */
export function findCorrespondences(
  begin: i32,
  end: i32,
  state: MultiviewState,
  label: i32,
  homographies: usize,
): void {
  for (let y = begin; y < end; y++)
    for (let link = 0; link < state.linkCount; link++) matchRow(state, link, y, label, homographies);
}

/** Opens strips, and adds the pixels that may take the label and lack it. */
export function addVisibilitySites(begin: i32, end: i32, state: MultiviewState, label: i32): void {
  const views = state.views;
  for (let index = begin; index < end; index++) {
    const strip = state.graph.open(index);
    for (let pixel = strip.begin, view = 0; pixel < strip.end; pixel++, view = view + 1 == views ? 0 : view + 1) {
      if (state.labels[pixel] == label || !state.allows(pixel, label)) continue;
      // Beside its eight neighbours, each link gives it a partner at its own label and one at that on offer.
      let degree = 8 + state.inDegrees[pixel];
      for (let link = 0; link < state.linkCount; link++) degree += 2 * <i32>(state.links[2 * link] == view);
      strip.setFree(pixel, true);
      strip.addSite(pixel, 0, degree);
    }
    state.graph.layOut(index);
  }
}

/** Both of the paper's appendices in one rule: what two pixels pay that would show the same point at `label`. */
function interaction(label: i32, first: i32, second: i32, reward: i32): i32 {
  if (first == label) return second == label ? -reward : second < label ? FORBIDDEN : 0;
  return second == label && first < label ? FORBIDDEN : 0;
}

function addInteraction(
  state: MultiviewState,
  strip: CutStrip,
  term: i32,
  offer: i32,
  label: i32,
  pixel: i32,
  other: i32,
  reward: i32,
): void {
  const first = state.labels[pixel];
  const second = state.labels[other];
  const both = interaction(label, offer, offer, reward);
  const neither = interaction(label, first, second, reward) - both;
  const onlyPixel = interaction(label, offer, second, reward) - both;
  strip.addTerm(term, pixel, other, neither, onlyPixel, interaction(label, first, offer, reward) - both);
}

function rewardOfPair(state: MultiviewState, table: usize, link: i32, own: PixelCorrespondence): i32 {
  return own.reward + state.correspondence(table, own.partner, link ^ 1).reward;
}

/** A place's terms are numbered from `term`: four for each view, and then three for each pair of views. */
function addTermsAt(state: MultiviewState, strip: CutStrip, place: i32, term: i32, offer: i32): void {
  const labels = state.labels;
  for (let pixel = place * state.views, last = pixel + state.views; pixel < last; pixel++) {
    const own = labels[pixel];
    for (let direction = 0; direction < 4; direction++, term++) {
      const weight = state.weights[4 * pixel + direction];
      const other = state.neighbour(pixel, direction);
      if (!weight || !(strip.isFree(pixel) || strip.isFree(other))) continue;
      const theirs = labels[other];
      const neither = weight * state.distance(own, theirs);
      strip.addTerm(
        term,
        pixel,
        other,
        neither,
        weight * state.distance(offer, theirs),
        weight * state.distance(own, offer),
      );
    }
  }
  for (let link = 0; link < state.linkCount; link++, term++) {
    const pixel = state.pixelOf(place, link);
    if (!(link & 1)) {
      const offered = state.correspondence(state.offered, place, link);
      if (offered.partner != NONE) {
        const reward = rewardOfPair(state, state.offered, link, offered);
        addInteraction(state, strip, term, offer, offer, pixel, state.pixelOf(offered.partner, link ^ 1), reward);
      }
      term++;
    }
    const current = state.correspondence(state.current, place, link);
    const own = labels[pixel];
    if (own == offer || current.partner == NONE) continue;
    const other = state.pixelOf(current.partner, link ^ 1);
    const isMatch = labels[other] == own;
    // A match is met from both its ends, and counted once.
    if ((isMatch && link & 1) || !(strip.isFree(pixel) || strip.isFree(other))) continue;
    addInteraction(
      state,
      strip,
      term,
      offer,
      own,
      pixel,
      other,
      isMatch ? rewardOfPair(state, state.current, link, current) : 0,
    );
  }
}

/** Adds the terms of some strips, after `findCorrespondences`. */
export function addVisibilityTerms(begin: i32, end: i32, state: MultiviewState, offer: i32, keptFlows: usize): void {
  const terms = 4 * state.views + 3 * (state.linkCount >> 1);
  for (let index = begin; index < end; index++) {
    const strip = state.graph.strip(index);
    strip.keptFlows = keptFlows;
    for (let place = strip.begin / state.views, last = strip.end / state.views; place < last; place++)
      addTermsAt(state, strip, place, place * terms, offer);
  }
}

function countPartner(state: MultiviewState, partner: i32, link: i32, change: i32): void {
  if (partner != NONE)
    atomic.add<i32>(offset(changetype<usize>(state.inDegrees), state.pixelOf(partner, link ^ 1)), change);
}

function takeOffer(state: MultiviewState, place: i32, link: i32): void {
  const current = state.correspondence(state.current, place, link);
  const offered = state.correspondence(state.offered, place, link);
  current.partner = offered.partner;
  current.reward = offered.reward;
  countPartner(state, current.partner, link, 1);
}

/** Gives some places their first correspondences, which are those on offer. */
export function startCorrespondences(begin: i32, end: i32, state: MultiviewState): void {
  for (let place = begin; place < end; place++)
    for (let link = 0; link < state.linkCount; link++) takeOffer(state, place, link);
}

/** Gives the label to the pixels that the cut moves, and closes their strips. */
export function applyVisibilityMove(begin: i32, end: i32, state: MultiviewState, label: i32): void {
  for (let index = begin; index < end; index++) {
    const strip = state.graph.strip(index);
    for (let i = 0; i < strip.siteCount; i++) {
      const pixel = strip.sites[i];
      if (!strip.onSourceSide(pixel)) continue;
      state.labels[pixel] = label;
      for (let link = 0, place = pixel / state.views; link < state.linkCount; link++) {
        if (state.pixelOf(place, link) != pixel) continue;
        countPartner(state, state.correspondence(state.current, place, link).partner, link, -1);
        takeOffer(state, place, link);
      }
    }
    state.graph.close(index);
  }
}

/** Writes the energy of each of some rows as a double, and for each pixel a byte: how many other views show it. */
export function visibilityEnergies(
  begin: i32,
  end: i32,
  state: MultiviewState,
  energies: usize,
  matchCounts: usize,
): void {
  const labels = state.labels;
  for (let y = begin; y < end; y++) {
    let total: i64 = 0;
    for (let place = y * state.width; place < (y + 1) * state.width; place++) {
      for (let pixel = place * state.views; pixel < (place + 1) * state.views; pixel++) {
        store<u8>(matchCounts + <usize>pixel, 0);
        for (let direction = 0; direction < 4; direction++) {
          const weight = state.weights[4 * pixel + direction];
          if (weight) total += weight * state.distance(labels[pixel], labels[state.neighbour(pixel, direction)]);
        }
      }
      for (let link = 0; link < state.linkCount; link++) {
        const pixel = state.pixelOf(place, link);
        const current = state.correspondence(state.current, place, link);
        if (current.partner == NONE || labels[state.pixelOf(current.partner, link ^ 1)] != labels[pixel]) continue;
        total -= current.reward;
        store<u8>(matchCounts + <usize>pixel, load<u8>(matchCounts + <usize>pixel) + 1);
      }
    }
    setDouble(energies, y, <f64>total);
  }
}
