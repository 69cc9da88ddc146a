// Align with and without learned lighting, on a made-up relief under a lamp that moves round it.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compose, invert } from '../../native-worker/api/geometry.ts';
import { runOperation } from '../../native-worker/host/run.ts';
import { Random } from '../../native-worker/solvers/random.ts';
import { saveImage } from '../support/files.ts';
import { paint } from '../support/rasters.ts';
import { reliefShots } from '../support/relief.ts';
import { endpointError, noisy } from '../support/scenes.ts';
import { rounded } from './measure.ts';

const SIZE = { width: 800, height: 600 };
const LAMPS = { 'all round, 40° apart': [0, 40, 80, 120, 160, 200, 240, 280], 'on two sides': [0, 30, 60, 180, 220] };

async function measure(folder, shots, learnLighting) {
  const frames = shots.map((_, index) => ({ file: join(folder, `${index}.tif`) }));
  const report = await runOperation({
    operation: 'align',
    inputs: { frames },
    options: { transformsOnly: true, learnLighting },
    out: folder,
  });
  const errors = report.frames.flatMap(({ matrix }, index) =>
    matrix && index > 0 ? endpointError(matrix, compose(invert(shots[index].matrix), shots[0].matrix), SIZE) : [],
  );
  return {
    failed: shots.length - 1 - errors.length,
    'worst error px': rounded(Math.max(...errors), 2),
    seconds: rounded(report.solveSeconds, 2),
  };
}

export default async function () {
  const [shoot, random, folder] = [reliefShots(SIZE), new Random(3), mkdtempSync(join(tmpdir(), 'coalign-bench-'))];
  const rows = {};
  for (const [name, angles] of Object.entries(LAMPS)) {
    const shots = angles.map((angle) =>
      shoot(angle, { x: random.uniform(-5, 5), y: random.uniform(-5, 5), degrees: random.uniform(-1, 1) }),
    );
    for (const [index, { picture }] of shots.entries()) {
      const { data } = noisy(picture, 1, index);
      await saveImage(
        join(folder, `${index}.tif`),
        paint({ ...SIZE, channels: 1 }, (x, y) => data[y * SIZE.width + x] / 255),
      );
    }
    rows[name] = await measure(folder, shots, false);
    rows[`${name}, learned`] = await measure(folder, shots, true);
  }
  console.table(rows);
  rmSync(folder, { recursive: true });
}
