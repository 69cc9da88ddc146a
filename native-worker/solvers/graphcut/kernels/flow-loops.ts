// Flow between two columns. What is left of the cut between label a at one end and b at the other is
// weight * prior[a - b] - messages(one end)[a] - messages(other end)[b]. It is never negative, and every label has a
// partner with which it is zero. Convexity makes those partners rise with the label, which keeps every scan short.
import { Columns } from './columns';

/** Finds the supports of the labels from `lowest` up, given those of the labels below. */
function findSupports(columns: Columns, end: i32, lowest: i32): void {
  const labels = columns.labels;
  const weight = columns.weights[end >> 1];
  const prior = columns.prior;
  const own = columns.messages.from(end * labels);
  const other = columns.messages.from((end ^ 1) * labels);
  let support = lowest ? columns.support(end, lowest - 1) : 0;
  for (let label = lowest; label < labels; label++) {
    while (weight * prior[label - support] != own[label] + other[support]) support++;
    columns.setSupport(end, label, support);
  }
}

export function initSupports(begin: i32, end: i32, columns: Columns): void {
  for (let edgeEnd = begin; edgeEnd < end; edgeEnd++) findSupports(columns, edgeEnd, 0);
}

/** Sends all that the source can bring down the column into the edge. Returns the highest cell that was saturated. */
function offer(columns: Columns, site: i32, end: i32): i32 {
  const residual = columns.residual.from(site * columns.labels);
  const messages = columns.messages.from(end * columns.labels);
  let label = columns.labels - 1;
  for (let amount = residual[label]; (amount = min(amount, residual[label])) > 0; label--) {
    residual[label] -= amount;
    messages[label] -= amount;
  }
  return label;
}

/** Passes what gets across the edge up the receiving column. Returns the lowest cell that gains. */
function receive(columns: Columns, site: i32, end: i32, saturated: i32): i32 {
  const labels = columns.labels;
  const weight = columns.weights[end >> 1];
  const prior = columns.prior;
  const residual = columns.residual.from(site * labels);
  const own = columns.messages.from(end * labels);
  const other = columns.messages.from((end ^ 1) * labels);
  let lowest = labels;
  while (columns.support(end, lowest - 1) > saturated) lowest--;
  let partner = columns.support(end, lowest - 1);
  for (let label = lowest; label < labels; label++) {
    let least = i32.MAX_VALUE;
    for (let candidate = partner, last = columns.support(end, label); candidate <= last; candidate++) {
      const cut = weight * prior[label - candidate] - other[candidate];
      partner = cut < least ? candidate : partner;
      least = min(least, cut);
    }
    residual[label] += least - own[label];
    own[label] = least;
  }
  return lowest;
}

/** Gives the sending column back whatever did not get across. */
function refund(columns: Columns, site: i32, end: i32, saturated: i32): void {
  const labels = columns.labels;
  const weight = columns.weights[end >> 1];
  const prior = columns.prior;
  const residual = columns.residual.from(site * labels);
  const own = columns.messages.from(end * labels);
  const other = columns.messages.from((end ^ 1) * labels);
  let partner = labels - 1;
  for (let label = labels - 1; label > saturated; label--) {
    let least = i32.MAX_VALUE;
    for (let candidate = partner, last = columns.support(end, label); candidate >= last; candidate--) {
      const cut = weight * prior[label - candidate] - other[candidate];
      partner = cut <= least ? candidate : partner;
      least = min(least, cut);
    }
    residual[label] += least - own[label];
    own[label] = least;
    columns.setSupport(end, label, partner);
  }
}

/** Applies every permissible flow-loop from one column to its neighbour, whose end of their edge is given. */
export function pushFlowLoops(columns: Columns, sender: i32, receiver: i32, end: i32): void {
  const saturated = offer(columns, sender, end ^ 1);
  const lowest = receive(columns, receiver, end, saturated);
  refund(columns, sender, end ^ 1, saturated);
  findSupports(columns, end, lowest);
}
