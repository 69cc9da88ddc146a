// Max-flow on the graph of a two-label cut of a photograph (--picture FILE, or a sample): as a grid and as a general
// graph, from nothing and again after a stroke's worth of terminals has changed.
import { sharp } from '../../native-worker/io/images/sharp.ts';
import { Arena } from '../../native-worker/parallel/index.ts';
import { GraphFlow, GRID_STEPS, GridFlow } from '../../native-worker/solvers/graphcut/max-flow.ts';
import { sample } from '../support/command.ts';
import { rounded, seconds } from './measure.ts';

function gridProblem(arena, grey, { width, height }, neighbours) {
  const terminals = arena.copy(Int32Array.from(grey, (level) => level - 110));
  const ends = [];
  const weights = [];
  const planes = GRID_STEPS.slice(0, neighbours / 2).map(([dx, dy]) => {
    const plane = arena.i32(grey.length);
    for (let y = 0; y < height - dy; y++) {
      for (let x = Math.max(0, -dx); x < width - Math.max(0, dx); x++) {
        const [from, to] = [y * width + x, (y + dy) * width + x + dx];
        plane[from] = (10 + 300 * Math.exp(-((grey[from] - grey[to]) ** 2) / 200)) / Math.hypot(dx, dy);
        ends.push(from, to);
        weights.push(plane[from]);
      }
    }
    return plane;
  });
  return { terminals, planes, ends: arena.copy(Int32Array.from(ends)), weights: arena.copy(Int32Array.from(weights)) };
}

async function measure(network, build, terminals, width) {
  const afresh = await seconds(() => {
    build();
    network.setTerminals(terminals);
    network.solve();
  });
  const { flow } = network;
  let sign = 1;
  const again = await seconds(() => {
    sign = -sign;
    for (let step = 0; step < width / 4; step++)
      network.setTerminal((terminals.length >> 1) + (width >> 2) + step, sign * 1e6);
    network.solve();
  });
  return { flow, 'build and solve ms': rounded(1000 * afresh), 'after a stroke ms': rounded(1000 * again) };
}

export default async function ({ picture = sample('coffee.jpg') }) {
  const rows = [];
  for (const size of [
    { width: 600, height: 400 },
    { width: 1200, height: 800 },
  ]) {
    const grey = await sharp(picture).resize(size).removeAlpha().greyscale().raw().toBuffer();
    for (const neighbours of [4, 8]) {
      using arena = new Arena();
      const { terminals, planes, ends, weights } = gridProblem(arena, grey, size, neighbours);
      const grid = new GridFlow(arena, size, neighbours);
      const graph = new GraphFlow(arena, { nodes: grey.length, edges: weights.length });
      const buildGrid = () => {
        grid.clear();
        planes.forEach((plane, direction) => grid.addEdges(direction, plane));
      };
      const buildGraph = () => {
        graph.connect(grey.length, ends);
        graph.addEdges(weights);
      };
      const shape = { nodes: grey.length, neighbours };
      rows.push({ ...shape, as: 'grid', ...(await measure(grid, buildGrid, terminals, size.width)) });
      rows.push({ ...shape, as: 'graph', ...(await measure(graph, buildGraph, terminals, size.width)) });
    }
  }
  console.table(rows);
}
