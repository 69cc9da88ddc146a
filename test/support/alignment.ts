import { join } from 'node:path';
import { compose, invert } from '../../native-worker/api/geometry.ts';
import { runOperation } from '../../native-worker/host/run.ts';
import { saveImage, temporaryFolder } from './files.ts';
import { paint } from './rasters.ts';
import { camera, deadLeaves, endpointError, noisy, warped } from './scenes.ts';

export const VIEW = { width: 320, height: 240 };
export const scene = deadLeaves({ width: 720, height: 600 }, 1);

/** A photograph of the scene, and where the camera was. `look` changes its appearance. */
export function shoot(motion = {}, look = (picture) => picture, { size = VIEW, of = scene } = {}) {
  const matrix = camera(of, size, motion);
  return { matrix, picture: look(warped(of, matrix, size)) };
}

/** Writes the shots as slightly noisy files. A shot with a `raster` is written as it is. */
export function saveShots(shots, folder = temporaryFolder()) {
  const save = ({ picture, raster }, index) => {
    const { width, height, data } = raster ?? noisy(picture, 1, index);
    const written = raster ?? paint({ width, height, channels: 1 }, (x, y) => data[y * width + x] / 255);
    return saveImage(join(folder, `${index}.tif`), written);
  };
  return Promise.all(shots.map(save));
}

/** Aligns the shots. Each frame of the report gains its `error` against the cameras' true motion. */
export async function alignShots(shots, { options = {}, threads, ...inputs } = {}) {
  const frames = (await saveShots(shots)).map((file, index) => ({ file, ...shots[index].request }));
  const out = temporaryFolder();
  const request = {
    operation: 'align',
    inputs: { frames, ...inputs },
    options: { transformsOnly: true, ...options },
    out,
    threads,
  };
  const report = await runOperation(request);
  const measured = report.frames.map((frame, index) => {
    if (!frame.matrix || !shots[index].matrix) return { ...frame, error: Infinity };
    const truth = compose(invert(shots[index].matrix), shots[report.reference].matrix);
    return { ...frame, error: endpointError(frame.matrix, truth, report.frames[report.reference].size, frame.size) };
  });
  return { ...report, frames: measured, out };
}

export const alignPair = async (reference, frame, settings) =>
  (await alignShots([reference, frame], settings)).frames[1];
