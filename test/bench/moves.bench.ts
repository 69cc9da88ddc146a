// Tsukuba's plain energy. The benchmark's own programs reach 1,127,979 by expansion and 1,128,288 by swap.
// mrf.ts says what --data holds.
import { useThreads } from '../../native-worker/parallel/index.ts';
import { minimise } from '../../native-worker/solvers/graphcut/move-making.ts';
import { truncatedLinear } from '../../native-worker/solvers/graphcut/penalties.ts';
import { stereoEnergy, timed } from './mrf.ts';

export default async function ({ data }) {
  useThreads(1);
  const energy = { ...(await stereoEnergy(data, 'tsukuba', 16, 20)), penalty: truncatedLinear(16, 2) };
  const rows = [];
  for (const moves of ['expansion', 'swap'] as const) {
    for (const adaptive of [false, true]) {
      for (const seed of moves === 'swap' ? [0] : [0, 1, 2]) {
        const { result, times } = timed(() => minimise(energy, { moves, adaptive, seed }));
        rows.push({
          scene: energy.name,
          moves,
          adaptive,
          seed,
          energy: result.energy,
          cycles: result.cycles,
          ...times,
        });
      }
    }
  }
  console.table(rows);
}
