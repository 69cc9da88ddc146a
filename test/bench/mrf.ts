// Energies of the Middlebury MRF benchmark (Szeliski et al. 2008), or of a made-up scene when there is no --data.
// --data holds stereo/{tsukuba,venus}/{left,right}.png and mrf/penguin/{image,mask}.png.
import { join } from 'node:path';
import { decodePhoto } from '../../native-worker/io/images/decode.ts';
import { gridEdges } from '../../native-worker/solvers/graphcut/grid-edges.ts';
import { Random } from '../../native-worker/solvers/random.ts';

/** A textured slope with a square in front of it. */
function madeUpPair(labels) {
  const [width, height, random] = [160, 120, new Random(1)];
  const right = Uint8Array.from({ length: 3 * width * height }, () => 100 + random.index(40));
  const left = right.map((_, at) => {
    const [x, y] = [Math.floor(at / 3) % width, Math.floor(at / 3 / width)];
    const disparity =
      Math.abs(x - 80) < 30 && Math.abs(y - 60) < 30 ? labels - 2 : Math.floor((y * labels) / height / 2);
    return right[at - 3 * Math.min(x, disparity)] + random.normal(8);
  });
  return [left, right].map((data) => ({ width, height, channels: 3, data }));
}

/** The benchmark's plain data term: absolute differences summed over the colours, on four neighbours of one weight. */
export async function stereoEnergy(data, name, labels, weight) {
  const [left, right] = data
    ? await Promise.all(['left', 'right'].map((side) => decodePhoto(join(data, 'stereo', name, `${side}.png`))))
    : madeUpPair(labels);
  const { width, height, channels } = left;
  const sites = width * height;
  const costs = new Int32Array(labels * sites).map((_, at) => {
    const [disparity, site] = [Math.floor(at / sites), at % sites];
    if (site % width < disparity) return 765;
    let cost = 0;
    for (let c = 0; c < 3; c++)
      cost += Math.abs(left.data[site * channels + c] - right.data[(site - disparity) * channels + c]);
    return cost;
  });
  return {
    name: data ? name : 'made up',
    width,
    height,
    sites,
    labels,
    data: { costs },
    edges: gridEdges(left, () => weight),
  };
}

/** The work's result, with the processor time of all threads and the wall time, in seconds. */
export function timed(work) {
  const [cpu, start] = [process.cpuUsage(), performance.now()];
  const result = work();
  const { user, system } = process.cpuUsage(cpu);
  return {
    result,
    times: { 'CPU s': +((user + system) / 1e6).toFixed(2), 'wall s': +((performance.now() - start) / 1000).toFixed(2) },
  };
}
