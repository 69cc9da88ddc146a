// Expansion moves on the energy of Papadakis and Caselles, over the pixels of all views at once. Higher labels are
// nearer. By their remark 3 an occlusion is free and a match earns a reward. The source's side of a cut moves.
import { ExpansionEdge } from '../../graphcut/kernels/expansion-edge';
import { Grid } from '../../graphcut/kernels/grid';
import { doubleAt, floatAt, intAt, offset, setInt } from '../../imaging/kernels/lanes';

const NONE = -1;
const FORBIDDEN = 1 << 24;

/** For each link and each pixel of its first view: the pixel of the second that shows the same point, and its reward. */
@unmanaged
class PixelCorrespondence {
  partner: i32;
  reward: i32;

  @inline static at(correspondences: usize, index: i32): PixelCorrespondence {
    return changetype<PixelCorrespondence>(correspondences + ((<usize>index) << 3));
  }
}

/** Pixels are numbered through all the views. Links 2n and 2n + 1 join two views, one each way. */
@unmanaged
class MultiviewState {
  width: i32;
  height: i32;
  views: i32;
  linkCount: i32;
  /** Two views for each link. */
  links: usize;
  /** Three channels for each view. */
  colours: usize;
  /** Four for each pixel, one for each of the grid's directions. */
  weights: usize;
  truncation: i32;
  labels: usize;
  /** The least and the greatest label that each pixel may take. */
  bounds: usize;
  /** At the pixels' own labels, and at the label on offer. */
  current: usize;
  offered: usize;

  /** The network: each pixel's node or NONE, the nodes' gains, and the edges. */
  nodes: usize = 0;
  gains: usize = 0;
  ends: usize = 0;
  forward: usize = 0;
  backward: usize = 0;
  edgeCount: i32 = 0;

  @inline get area(): i32 {
    return this.width * this.height;
  }

  /** The first pixel of the view from which a link starts. */
  @inline start(link: i32): i32 {
    return intAt(this.links, 2 * link) * this.area;
  }

  @inline allows(pixel: i32, label: i32): bool {
    return label >= intAt(this.bounds, 2 * pixel) && label <= intAt(this.bounds, 2 * pixel + 1);
  }

  @inline distance(first: i32, second: i32): i32 {
    return min(abs(first - second), this.truncation);
  }

  @inline gain(node: i32, amount: i32): void {
    setInt(this.gains, node, intAt(this.gains, node) + amount);
  }

  /** A term of two pixels, by what it costs over its cost when both move. Either pixel may be pinned. */
  @inline addTerm(pixel: i32, other: i32, neither: i32, onlyPixel: i32, onlyOther: i32): void {
    const from = intAt(this.nodes, pixel);
    const to = intAt(this.nodes, other);
    if (from == NONE || to == NONE) {
      if (from != NONE) this.gain(from, neither - onlyPixel);
      if (to != NONE) this.gain(to, neither - onlyOther);
      return;
    }
    const share = ExpansionEdge.share(neither, onlyPixel, onlyOther);
    this.gain(from, neither - share);
    this.gain(to, share);
    if (onlyPixel + onlyOther == neither) return;
    const edge = this.edgeCount++;
    setInt(this.ends, 2 * edge, from);
    setInt(this.ends, 2 * edge + 1, to);
    setInt(this.forward, edge, ExpansionEdge.forward(onlyPixel, share));
    setInt(this.backward, edge, ExpansionEdge.backward(neither, onlyOther, share));
  }
}

function rowTimes(matrix: usize, row: i32, x: i32, y: i32): f64 {
  return doubleAt(matrix, 3 * row) * x + doubleAt(matrix, 3 * row + 1) * y + doubleAt(matrix, 3 * row + 2);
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

/**
 * Finds the sightings at a label, for some of the rows of all links, given each link's homography as doubles. Two
 * pixels are partners only if each is the nearest to where the other lands (remark 1).
 */
export function findCorrespondences(
  begin: i32,
  end: i32,
  state: MultiviewState,
  label: i32,
  homographies: usize,
  occlusionCost: f32,
  unit: f32,
): void {
  const width = state.width;
  for (let row = begin; row < end; row++) {
    const link = row / state.height;
    const y = row % state.height;
    const there = homographies + <usize>(72 * link);
    const back = homographies + <usize>(72 * (link ^ 1));
    for (let x = 0; x < width; x++) {
      const correspondence = PixelCorrespondence.at(state.offered, row * width + x);
      correspondence.partner = NONE;
      const scale = 1.0 / rowTimes(there, 2, x, y);
      const landsX = scale * rowTimes(there, 0, x, y);
      const landsY = scale * rowTimes(there, 1, x, y);
      const otherX = rounded(landsX, link);
      const otherY = rounded(landsY, link);
      if (!(scale > 0) || <u32>otherX >= <u32>width || <u32>otherY >= <u32>state.height) continue;
      const partner = state.start(link ^ 1) + otherY * width + otherX;
      const isPossible = state.allows(state.start(link) + y * width + x, label);
      if (!isPossible && !state.allows(partner, label)) continue;
      const backScale = 1.0 / rowTimes(back, 2, otherX, otherY);
      if (rounded(backScale * rowTimes(back, 0, otherX, otherY), link ^ 1) != x) continue;
      if (rounded(backScale * rowTimes(back, 1, otherX, otherY), link ^ 1) != y) continue;
      const view = intAt(state.links, 2 * link);
      const gap = colourDistance(
        state,
        view,
        y * width + x,
        intAt(state.links, 2 * link + 1),
        <f32>landsX,
        <f32>landsY,
      );
      correspondence.partner = partner;
      correspondence.reward = <i32>nearest(unit * max<f32>(occlusionCost - gap, 0));
    }
  }
}

/** Both of the paper's appendices in one rule: what two pixels pay that would show the same point at `label`. */
function interaction(label: i32, first: i32, second: i32, reward: i32): i32 {
  if (first == label) return second == label ? -reward : second < label ? FORBIDDEN : 0;
  return second == label && first < label ? FORBIDDEN : 0;
}

function addInteraction(state: MultiviewState, offer: i32, label: i32, pixel: i32, other: i32, reward: i32): void {
  const first = intAt(state.labels, pixel);
  const second = intAt(state.labels, other);
  const both = interaction(label, offer, offer, reward);
  const neither = interaction(label, first, second, reward) - both;
  const onlyPixel = interaction(label, offer, second, reward) - both;
  state.addTerm(pixel, other, neither, onlyPixel, interaction(label, first, offer, reward) - both);
}

function rewardOfPair(state: MultiviewState, correspondences: usize, link: i32, own: PixelCorrespondence): i32 {
  return (
    own.reward +
    PixelCorrespondence.at(correspondences, (link ^ 1) * state.area + own.partner - state.start(link ^ 1)).reward
  );
}

/** Numbers the pixels that may take the label and lack it, and returns how many there are. */
export function numberMovable(state: MultiviewState, label: i32, nodes: usize, gains: usize): i32 {
  state.nodes = nodes;
  state.gains = gains;
  let count = 0;
  for (let pixel = 0; pixel < state.views * state.area; pixel++) {
    const isMovable = intAt(state.labels, pixel) != label && state.allows(pixel, label);
    setInt(nodes, pixel, isMovable ? count : NONE);
    if (isMovable) setInt(gains, count++, 0);
  }
  return count;
}

/** After `findCorrespondences` and `numberMovable`, writes the gains and the edges of the move, and returns how many edges. */
export function writeVisibilityMove(
  state: MultiviewState,
  offer: i32,
  ends: usize,
  forward: usize,
  backward: usize,
): i32 {
  const area = state.area;
  state.ends = ends;
  state.forward = forward;
  state.backward = backward;
  state.edgeCount = 0;
  for (let pixel = 0; pixel < state.views * area; pixel++) {
    const own = intAt(state.labels, pixel);
    for (let direction = 0; direction < 4; direction++) {
      const weight = intAt(state.weights, 4 * pixel + direction);
      if (!weight) continue;
      const other = pixel + Grid.stepY(direction) * state.width + Grid.stepX(direction);
      const theirs = intAt(state.labels, other);
      const neither = weight * state.distance(own, theirs);
      state.addTerm(pixel, other, neither, weight * state.distance(offer, theirs), weight * state.distance(own, offer));
    }
  }
  for (let link = 0; link < state.linkCount; link++) {
    const start = state.start(link);
    for (let at = 0; at < area; at++) {
      const pixel = start + at;
      const offered = PixelCorrespondence.at(state.offered, link * area + at);
      if (!(link & 1) && offered.partner != NONE)
        addInteraction(state, offer, offer, pixel, offered.partner, rewardOfPair(state, state.offered, link, offered));
      const current = PixelCorrespondence.at(state.current, link * area + at);
      const own = intAt(state.labels, pixel);
      if (own == offer || current.partner == NONE) continue;
      // A matched pair is met from both its ends, and counted once.
      if (intAt(state.labels, current.partner) != own) addInteraction(state, offer, own, pixel, current.partner, 0);
      else if (!(link & 1))
        addInteraction(state, offer, own, pixel, current.partner, rewardOfPair(state, state.current, link, current));
    }
  }
  return state.edgeCount;
}

/** Gives the label to the pixels whose nodes are marked in `moves`, and returns how many they are. */
export function applyVisibilityMove(state: MultiviewState, label: i32, moves: usize): i32 {
  const area = state.area;
  let count = 0;
  for (let pixel = 0; pixel < state.views * area; pixel++) {
    const node = intAt(state.nodes, pixel);
    if (node == NONE || !load<u8>(moves + <usize>node)) continue;
    count++;
    setInt(state.labels, pixel, label);
    for (let link = 0; link < state.linkCount; link++) {
      const at = pixel - state.start(link);
      const byte = (<usize>(link * area + at)) << 3;
      if (<u32>at < <u32>area) store<i64>(state.current + byte, load<i64>(state.offered + byte));
    }
  }
  return count;
}

/** The energy. Also counts, for each pixel, the views that show it. */
export function visibilityEnergy(state: MultiviewState, matchCounts: usize): f64 {
  const area = state.area;
  let total: i64 = 0;
  for (let pixel = 0; pixel < state.views * area; pixel++) {
    store<u8>(matchCounts + <usize>pixel, 0);
    for (let direction = 0; direction < 4; direction++) {
      const weight = intAt(state.weights, 4 * pixel + direction);
      const other = pixel + Grid.stepY(direction) * state.width + Grid.stepX(direction);
      if (weight) total += weight * state.distance(intAt(state.labels, pixel), intAt(state.labels, other));
    }
  }
  for (let link = 0; link < state.linkCount; link++) {
    for (let at = 0, pixel = state.start(link); at < area; at++, pixel++) {
      const current = PixelCorrespondence.at(state.current, link * area + at);
      if (current.partner == NONE || intAt(state.labels, current.partner) != intAt(state.labels, pixel)) continue;
      total -= current.reward;
      store<u8>(matchCounts + <usize>pixel, load<u8>(matchCounts + <usize>pixel) + 1);
    }
  }
  return <f64>total;
}
