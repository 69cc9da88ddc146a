// The peak memory of `coalign align` with its export, against the number and the size of the frames.
// The largest case needs 5 GB in the temporary folder.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sharp } from '../../native-worker/io/images/sharp.ts';
import { COALIGN, sample } from '../support/command.ts';
import { REPORT_PEAK, rounded } from './measure.ts';

const VIEWS = 4;

/** A few shifted views of one enlarged sample. A set goes round them, as every frame is decoded anew anyway. */
async function shoot(folder, { width, height, bits }) {
  const files = Array.from({ length: VIEWS }, (_, view) => join(folder, `view-${view}.tif`));
  for (const [view, file] of files.entries()) {
    await sharp(sample('night-1.jpg'))
      .resize(width + 40, height + 40)
      .extract({ left: 11 * view, top: 7 * view, width, height })
      .toColourspace(bits === 16 ? 'rgb16' : 'srgb')
      .tiff({ compression: 'none' })
      .toFile(file);
  }
  return files;
}

async function measure(count, layout, ...flags) {
  const folder = mkdtempSync(join(tmpdir(), 'coalign-bench-'));
  try {
    const views = await shoot(folder, layout);
    const files = Array.from({ length: count }, (_, index) => views[index % VIEWS]);
    const args = [
      '--import',
      REPORT_PEAK,
      COALIGN,
      'align',
      ...files,
      ...flags,
      '--quiet',
      '--out',
      join(folder, 'out'),
    ];
    const start = performance.now();
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
    const seconds = rounded((performance.now() - start) / 1000);
    if (status !== 0) throw new Error(`align exited with ${status}: ${stderr}`);
    const { frames } = JSON.parse(readFileSync(join(folder, 'out/result.json'), 'utf8'));
    const aligned = frames.filter(({ verdict }) => verdict === 'aligned').length;
    return { aligned, 'peak MB': Math.round(Number(stdout) / 1024), 'files to files s': seconds };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export default async function () {
  const small = { width: 1200, height: 800, bits: 8 };
  console.table({
    '20 × 1 MP, 8 bits, with median': await measure(20, small, '--composite', 'median'),
    '200 × 1 MP, 8 bits, with median': await measure(200, small, '--composite', 'median'),
    '20 × 24 MP, 16 bits': await measure(20, { width: 6000, height: 4000, bits: 16 }),
  });
}
