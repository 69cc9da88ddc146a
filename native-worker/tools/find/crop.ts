import { basename } from 'node:path';
import { CoalignError } from '../../api/errors.ts';
import { type cropOperation, matrixOfMatch, type Placement } from './api/find.ts';
import { decodePhoto, type Photo } from '../../io/images/decode.ts';
import { writeImage } from '../../io/images/encode.ts';
import { Arena } from '../../parallel/index.ts';
import { wholeOf } from '../../solvers/motion/models.ts';
import { resampler } from '../../solvers/resampling/resampler.ts';
import type { Job, Runner } from '../../host/job.ts';
import { eachAlone } from '../segment/refine-inputs.ts';

/** At the photograph's own resolution and depth, unless that is longer than `longestSide`. Beyond its edge is black. */
async function writeCrop(photo: Photo, placed: Placement, name: string, longestSide: number, job: Job): Promise<void> {
  const scale = Math.max(Math.max(placed.width, placed.height) / longestSide, 1);
  const [width, height] = [placed.width, placed.height].map((side) => Math.max(Math.round(side / scale), 1));
  const { channels, icc } = photo;
  using arena = new Arena();
  const data = arena.like(photo.data, width * height * channels);
  const resample = resampler(
    arena,
    photo,
    { matrix: matrixOfMatch({ ...placed, scale }) },
    { width, height },
    'bicubic',
  );
  job.solve(() => resample(wholeOf({ width, height }), channels, data));
  await writeImage(job.out, name, { width, height, channels, data, icc });
}

export const runCrop: Runner<typeof cropOperation> = async ({ images }, { longestSide = Infinity }, job) => {
  const outcomes = await eachAlone(images, 0, job, async ({ file, crops }, index) => {
    const monitor = job.stage(`Cropping ${basename(file)}`, index / images.length, (index + 1) / images.length);
    if (crops.length === 0) return [];
    const decoded = await decodePhoto(file);
    using arena = new Arena();
    const photo = { ...decoded, data: arena.share(decoded.data) };
    const outputs = crops.map(({ name }) =>
      job.out.uniqueName(name, photo.data instanceof Float32Array ? 'tif' : 'png'),
    );
    for (const [at, placed] of crops.entries()) {
      monitor(at / crops.length);
      await writeCrop(photo, placed, outputs[at], longestSide, job);
    }
    return outputs;
  });
  return {
    stopReason: 'completed',
    images: outcomes.map((outcome, index) => {
      const { file } = images[index];
      return outcome instanceof CoalignError
        ? { file, error: outcome.message, outputs: [] }
        : { file, error: null, outputs: outcome };
    }),
  };
};
