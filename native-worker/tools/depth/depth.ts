import { DEPTH_FILES, DEPTH_PRIORS, type depthOperation, methodFor } from './api/depth.ts';
import { CoalignError, inputError, isInputError } from '../../api/errors.ts';
import { sameSize } from '../../api/geometry.ts';
import { readCameras } from '../../io/documents/cameras.ts';
import { readCostVolume } from '../../io/arrays/cost-volume.ts';
import { decodePhoto } from '../../io/images/decode.ts';
import { equivalentFocalLength } from '../../io/metadata/exif.ts';
import { Arena } from '../../parallel/index.ts';
import { type DepthReporter, estimate, type StereoInputs } from '../../solvers/stereo/estimate.ts';
import type { StereoSettings } from '../../solvers/stereo/methods.ts';
import type { Job, Runner } from '../../host/job.ts';
import { nameFor, writeField, writeProducts } from './products.ts';
import type { InputsOf, OptionsOf } from '../../api/operation.ts';

/** Both are in millimetres. */
const [USUAL_FOCAL, FILM_DIAGONAL] = [40, Math.hypot(36, 24)];
const LEAST_SIDE = 8;

function settingsFor(
  inputs: InputsOf<typeof depthOperation>,
  options: OptionsOf<typeof depthOperation>,
  seed: number,
): StereoSettings {
  const { images, reference, cameras, costVolume } = inputs;
  const { motion, minDisparity, maxDisparity } = options;
  const needsMultiview = images.length > 2 || cameras !== undefined || reference > 0;
  const method = methodFor(options, needsMultiview);
  const priors = DEPTH_PRIORS[method];
  const prior =
    options.prior ?? (motion ? (method === 'swap' ? 'truncated-quadratic' : 'truncated-linear') : priors[0]);
  const faults: [boolean, string][] = [
    [reference >= images.length, `the reference must be one of the ${images.length} photographs`],
    [motion && method !== 'expansion' && method !== 'swap', 'motion is found by expansion or swap'],
    [
      needsMultiview && method !== 'multiview',
      'only multiview takes more than two photographs, cameras or a reference',
    ],
    [costVolume !== undefined && method !== 'local-expansion', 'only local expansion takes a cost volume'],
    [priors.length > 0 && !priors.includes(prior), `${method} takes the priors ${priors.join(', ')}`],
    [motion && (options.png || options.ply), 'motion has no depth map or point cloud'],
    [(maxDisparity ?? Infinity) <= (minDisparity ?? 0), 'the greatest disparity must be more than the least'],
  ];
  const fault = faults.find(([applies]) => applies);
  if (fault) throw new CoalignError('usage', fault[1]);
  return { ...options, method, prior, seed };
}

async function readInputs(
  arena: Arena,
  inputs: InputsOf<typeof depthOperation>,
  { focal }: StereoSettings,
  job: Job,
): Promise<StereoInputs> {
  const { images, reference, cameras, costVolume } = inputs;
  const rig = cameras === undefined ? undefined : await readCameras(cameras, images.length);
  job.stage('Reading', 0, 0)(0);
  const photos = (await Promise.all(images.map((file) => decodePhoto(file)))).map((photo, view) => {
    if (Math.min(photo.width, photo.height) < LEAST_SIDE)
      throw inputError(images[view], `at ${photo.width} × ${photo.height} pixels it is too small`);
    return { ...photo, data: arena.share(photo.data) };
  });
  const focals = photos.map(({ width, height, exif }) => {
    return (Math.hypot(width, height) * (focal ?? equivalentFocalLength(exif) ?? USUAL_FOCAL)) / FILM_DIAGONAL;
  });
  if (costVolume === undefined) return { photos, focals, reference, rig };
  if (!sameSize(photos[0], photos[1])) throw inputError(images[1], 'a cost volume needs a rectified pair of one size');
  return { photos, focals, reference, volume: await readCostVolume(costVolume, photos[0]) };
}

export const runDepth: Runner<typeof depthOperation> = async (inputs, options, job) => {
  const settings = settingsFor(inputs, options, job.seed);
  const { disparity, flow, occlusion, png, ply } = DEPTH_FILES;
  const views = settings.method === 'multiview' ? [...inputs.images.keys()] : [];
  const perView = views.flatMap((view) => [nameFor(disparity, view), nameFor(occlusion, view)]);
  const products = [...(options.png ? [png] : []), ...(options.ply ? [ply] : [])];
  job.out.reserve(settings.motion ? flow : disparity, occlusion, ...products, ...perView);

  using arena = new Arena();
  const given = await readInputs(arena, inputs, settings, job);
  const names = new Intl.ListFormat('en-GB').format(inputs.images);
  const reporter: DepthReporter = {
    stage: (name, from, to) => job.stage(name, from, to),
    warn: (message) => job.warn(`${names}: ${message}`),
    publish: inputs.previews ? (best) => job.publish(best) : undefined,
  };
  const { result, field, fieldOf } = job.solve(() => {
    try {
      return estimate(arena, given, settings, reporter);
    } catch (error) {
      throw isInputError(error) ? inputError(names, error.message) : error;
    }
  });

  await writeField(job.out, field);
  await writeProducts(job.out, field, result, () => Promise.resolve(given.photos[given.reference]), options);
  for (const view of views) {
    using own = new Arena();
    const enlarged = job.solve(() => fieldOf[view](own));
    await writeField(job.out, enlarged, (name) => nameFor(name, view));
  }
  return result;
};
