import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { writeImage } from '../../native-worker/io/images/encode.ts';
import { OutputFolder } from '../../native-worker/io/files/output-folder.ts';

/** An empty folder that is removed when the running test ends. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'coalign-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Writes a raster in the format that the path ends in, and returns the path. */
export async function saveImage(path, raster, options = {}) {
  await writeImage(OutputFolder.private(dirname(path)), basename(path), raster, options);
  return path;
}

/** Writes a file into a folder of its own, and returns its path. */
export function saved(name, content) {
  const file = join(temporaryFolder(), name);
  writeFileSync(file, content);
  return file;
}
