// Removes noise from what is not painted, and then fills what is from its cleaned surroundings.
import { CoalignError } from '../../api/errors.ts';
import type { Box } from '../../api/geometry.ts';
import type { RestoredPart } from '../../tools/restore/api/restore.ts';
import type { Raster } from '../imaging/raster.ts';
import { during, type Monitor } from '../monitor.ts';
import { wholeOf } from '../motion/models.ts';
import { checkBudget } from './budget.ts';
import { channelsOf, cropped, readChannel, writeChannels } from './channels.ts';
import { denoise, levelsToDenoise, type NoisyChannel } from './denoise.ts';
import { fill, FILL_LEVELS, holeOf, paintedBox } from './fill.ts';
import { measureNoise } from './noise.ts';
import type { RestoreSettings } from './solve-channel.ts';
import { cropValues, isTiled } from './tiles.ts';

export interface DamagedPhoto {
  photo: Raster;
  /** 1 for each pixel of the photograph to fill. */
  painted: Uint8Array;
  region: Box;
}

export interface Restoration {
  /** It shows the region, at the photograph's depth. */
  picture: Raster;
  parts: RestoredPart[];
  filledPixels: number;
}

/** Measured noise below this, on a scale of 0 to 255, is left alone: levels could not be made finer than it. */
const FAINTEST_NOISE = 0.75;

function noisyChannels(
  { photo, painted, region }: DamagedPhoto,
  paintedHere: Uint8Array,
  settings: RestoreSettings,
): NoisyChannel[] {
  return channelsOf(photo, settings.grey).map((channel) => {
    const noise =
      settings.noise ?? Math.max(measureNoise(photo, channel, painted), settings.specks ? FAINTEST_NOISE : 0);
    const values = readChannel(photo, channel, region);
    for (let pixel = 0; pixel < values.length; pixel++) if (paintedHere[pixel]) values[pixel] = NaN;
    const levels = levelsToDenoise(values, noise, settings);
    return { name: channel.name, width: region.width, height: region.height, values, noise, levels };
  });
}

function denoisePicture(
  picture: Raster,
  channels: NoisyChannel[],
  settings: RestoreSettings,
  monitor: Monitor,
): RestoredPart[] {
  const noisy = channels.filter(({ noise }) => settings.noise || noise >= FAINTEST_NOISE);
  const parts = noisy.map((channel, index) => {
    const brightness = channel === channels[0] ? undefined : channels[0];
    return denoise(channel, brightness, settings, during(monitor, index / noisy.length, (index + 1) / noisy.length));
  });
  if (parts.length)
    writeChannels(
      picture,
      wholeOf(picture),
      channels.map(({ values }) => values),
    );
  return parts;
}

function fillPicture(
  picture: Raster,
  painted: Uint8Array,
  settings: RestoreSettings,
  monitor: Monitor,
): RestoredPart[] {
  const box = paintedBox(painted, picture);
  const hole = holeOf(cropValues(painted, picture, box), box);
  const channels = channelsOf(picture, false);
  const values = channels.map((channel) => readChannel(picture, channel, box));
  const parts = channels.map((channel, index) =>
    fill(
      channel,
      values[index],
      hole,
      settings,
      during(monitor, index / channels.length, (index + 1) / channels.length),
    ),
  );
  writeChannels(picture, box, values, hole.painted);
  return parts;
}

/**
 * Restores the region of a photograph, channel by channel. Denoising minimises Σ (fₚ - Iₚ)² / 2σ² + λ Σ V(fₚ - f_q)
 * over levels f, where I is the photograph, σ its noise, V the prior between neighbours p and q, and λ follows
 * `strength`. Filling minimises the second sum alone over the painted pixels. Energies are in nats.
 *
 * It refuses, before solving anything, what would need more than `budget` bytes.
 */
export function restorePhoto(
  damage: DamagedPhoto,
  settings: RestoreSettings,
  budget: number,
  monitor: Monitor,
): Restoration {
  const { photo, region } = damage;
  const { method } = settings;
  const painted = cropValues(damage.painted, photo, region);
  let filledPixels = 0;
  for (let pixel = 0; pixel < painted.length; pixel++) filledPixels += painted[pixel];
  if (filledPixels === painted.length)
    throw new CoalignError('input', 'all of it is painted, so there is nothing to fill from');
  const noisyPixels = settings.denoise ? painted.length : 0;
  checkBudget({ task: 'fill', pixels: filledPixels, levels: settings.levels ?? FILL_LEVELS }, method, budget);
  // How many levels noise calls for is known only once the channels are read, which takes memory itself.
  if (isTiled(method)) checkBudget({ task: 'denoise', pixels: noisyPixels, levels: 0 }, method, budget);
  const channels = settings.denoise ? noisyChannels(damage, painted, settings) : [];
  const levels = Math.max(0, ...channels.map(({ levels }) => levels.count));
  checkBudget({ task: 'denoise', pixels: noisyPixels, levels }, method, budget);

  const picture = cropped(photo, region, channelsOf(photo, settings.grey));
  const share = noisyPixels / (noisyPixels + 4 * filledPixels || 1);
  const parts = denoisePicture(picture, channels, settings, during(monitor, 0, share));
  if (filledPixels) parts.push(...fillPicture(picture, painted, settings, during(monitor, share, 1)));
  return { picture, parts, filledPixels };
}
