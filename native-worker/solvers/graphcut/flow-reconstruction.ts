// Section 3.3.1 of Ajanthan's thesis: the flow between two columns of an Ishikawa graph is recovered, up to loops that
// change no cut, from what leaves each node. That is a small max-flow from nodes with a supply to those with a demand.
import { crossCapacity } from './ishikawa.ts';

/** A shortest path with capacity left from a supply to a demand, listed from its end. */
function shortestPath(residual: Int32Array[], supply: Int32Array): number[] {
  const queue = [...supply.keys()].filter((node) => supply[node] > 0);
  const previous = new Map(queue.map((node) => [node, -1]));
  for (const node of queue) {
    if (supply[node] < 0) {
      const path: number[] = [];
      for (let at = node; at >= 0; at = previous.get(at) ?? -1) path.push(at);
      return path;
    }
    residual[node].forEach((capacity, next) => {
      if (!capacity || previous.has(next)) return;
      previous.set(next, node);
      queue.push(next);
    });
  }
  throw new RangeError('no permissible flow has these exit-flows');
}

/**
 * The residual capacity from each node to each other. `exits` has the nodes of one column and then the other's,
 * each counted from the unused node 0.
 */
export function reconstructFlow(prior: Int32Array, weight: number, exits: Int32Array): Int32Array[] {
  const labels = exits.length / 2;
  const residual = Array.from(exits, (_, from) =>
    exits.map((_, to) => {
      const crosses = from < labels !== to < labels && from % labels && to % labels;
      return crosses ? weight * crossCapacity(prior, (to % labels) - (from % labels)) : 0;
    }),
  );
  const supply = exits.slice();
  while (supply.some(Boolean)) {
    const path = shortestPath(residual, supply);
    const [end, start] = [path[0], path[path.length - 1]];
    const steps = path.slice(1).map((from, step) => [from, path[step]]);
    const amount = Math.min(supply[start], -supply[end], ...steps.map(([from, to]) => residual[from][to]));
    for (const [from, to] of steps) {
      residual[from][to] -= amount;
      residual[to][from] += amount;
    }
    supply[start] -= amount;
    supply[end] += amount;
  }
  return residual;
}
