// Memory-efficient max-flow against the explicit Ishikawa graph, on Tsukuba with a quadratic prior.
import { availableParallelism } from 'node:os';
import { heap } from '../../native-worker/parallel/heap.ts';
import { energyOf } from '../../native-worker/solvers/graphcut/energy.ts';
import { solveIshikawa } from '../../native-worker/solvers/graphcut/ishikawa.ts';
import { solveMemoryEfficient } from '../../native-worker/solvers/graphcut/memory-efficient-flow.ts';
import { convexTable, PRIORS } from '../../native-worker/solvers/graphcut/priors.ts';
import { tabulated } from '../../native-worker/solvers/graphcut/reweighted.ts';
import { stereoEnergy, timed } from './mrf.ts';

export default async function ({ data }) {
  const ordered = { ...(await stereoEnergy(data, 'tsukuba', 16, 10)), prior: PRIORS.quadratic() };
  const energy = { ...ordered, prior: convexTable(16, ordered.prior) };
  const solvers = {
    'block-graph': (monitor) => solveMemoryEfficient(energy, { monitor }).labelling,
    'in strips': (monitor) => solveMemoryEfficient(energy, { monitor, strips: availableParallelism() }).labelling,
    explicit: (monitor) => solveIshikawa(energy, monitor),
  };
  const rows = Object.entries(solvers).map(([solver, solve]) => {
    // The last reading is taken while solving, so it leaves out what building the explicit graph takes.
    let bytes = 0;
    const { result, times } = timed(() => solve(() => (bytes = heap.bytesInUse)));
    const { total } = energyOf(tabulated(ordered), result);
    return { scene: energy.name, solver, energy: total, MB: Math.round(bytes / 2 ** 20), ...times };
  });
  console.table(rows);
}
