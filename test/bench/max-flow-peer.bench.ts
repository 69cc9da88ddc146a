// Our max-flow beside Debian's libmaxflow-dev, if that, pkg-config and a C++ compiler are installed. The library is under the GPL,
// so it runs as a program of its own, built in a temporary folder. Each cut chooses between two of Tsukuba's
// disparities, and its time includes building the network.
import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Scratch } from '../../main/projects/scratch.ts';
import { Arena, useThreads } from '../../native-worker/parallel/index.ts';
import { GraphFlow, GridFlow } from '../../native-worker/solvers/graphcut/max-flow.ts';
import { rounded } from './measure.ts';
import { stereoEnergy, timed } from './mrf.ts';

const WEIGHT = 40;

function peer({ width, height }, cuts) {
  using scratch = new Scratch(tmpdir());
  const [source, program] = [fileURLToPath(new URL('max-flow-peer.cpp', import.meta.url)), join(scratch.path, 'peer')];
  const flags =
    spawnSync('pkg-config', ['--cflags', '--libs', 'maxflow'], { encoding: 'utf8' }).stdout?.match(/\S+/g) ?? [];
  if (spawnSync('c++', ['-O3', source, '-o', program, ...flags]).status !== 0)
    return { solver: 'libmaxflow is not installed' };
  const input = Buffer.concat(
    [Int32Array.of(width, height, WEIGHT), ...cuts].map((values) => Buffer.from(values.slice().buffer)),
  );
  const lines = spawnSync(program, { input, encoding: 'utf8' }).stdout.trim().split('\n');
  const total = (column) => lines.reduce((sum, line) => sum + Number(line.split(' ')[column]), 0);
  return { solver: 'libmaxflow', flow: total(0), 'CPU s': rounded(total(1), 2) };
}

export default async function ({ data }) {
  useThreads(1);
  using arena = new Arena();
  const energy = await stereoEnergy(data, 'tsukuba', 16, WEIGHT);
  const {
    sites,
    data: { costs },
  } = energy;
  const cuts = Array.from({ length: 29 }, (_, cut) => {
    const [first, second] = [cut >> 1, (cut >> 1) + 1 + (cut & 1)];
    return arena.copy(
      new Int32Array(sites).map((_, site) => costs[first * sites + site] - costs[second * sites + site]),
    );
  });
  const [ends, weights] = [arena.share(energy.edges.ends), arena.i32(2 * sites).fill(WEIGHT)];
  const [grid, graph] = [
    new GridFlow(arena, energy, 4),
    new GraphFlow(arena, { nodes: sites, edges: ends.length / 2 }),
  ];
  const networks = {
    'ours, grid'() {
      grid.clear();
      for (const direction of [0, 1]) grid.addEdges(direction, weights);
      return grid;
    },
    'ours, general graph'() {
      graph.connect(sites, ends);
      graph.addEdges(weights);
      return graph;
    },
  };
  const rows = Object.entries(networks).map(([solver, build]) => {
    const solve = (terminals) => {
      const network = build();
      network.setTerminals(terminals);
      network.solve();
      return network.flow;
    };
    const { result, times } = timed(() => cuts.reduce((sum, terminals) => sum + solve(terminals), 0));
    return { solver, flow: result, 'CPU s': times['CPU s'] };
  });
  console.table([...rows, peer(energy, cuts)]);
}
