// Removes noise from what is not painted, and then fills what is from its cleaned surroundings.
import { area } from '../../api/boxes.ts';
import { CoalignError } from '../../api/errors.ts';
import type { Box } from '../../api/geometry.ts';
import { Arena, TaskGroup } from '../../parallel/index.ts';
import type { RestoredPart } from '../../tools/restore/api/restore.ts';
import type { Raster } from '../imaging/raster.ts';
import { during, type Monitor } from '../monitor.ts';
import { bytesNeeded, checkBudget } from './budget.ts';
import { channelsOf, cropped, readChannel, writeChannels } from './channels.ts';
import { denoise, levelsToDenoise, type NoisyChannel, type NoisyPicture } from './denoise.ts';
import { FILL_LEVELS, fillTask, holeOf, paintedBox } from './fill.ts';
import { measureNoise } from './noise.ts';
import type { RestoreSettings } from './solve-channel.ts';
import { cropValues, isTiled } from './tiles.ts';

export interface DamagedPhoto {
  photo: Raster;
  /** It has a 1 for each pixel of the photograph to fill. */
  painted?: Uint8Array;
  region: Box;
}

export interface RestoredPicture {
  /** It shows the region, at the photograph's depth. */
  picture: Raster;
  parts: RestoredPart[];
  filledPixels: number;
}

/** Measured noise below this, on a scale of 0 to 255, is left alone: levels could not be made finer than it. */
const FAINTEST_NOISE = 0.75;

function noisyChannels({ photo, painted }: DamagedPhoto, settings: RestoreSettings): NoisyChannel[] {
  const channels = channelsOf(photo, settings.grey);
  const measured = settings.noise === undefined ? measureNoise(photo, channels, painted) : [];
  const least = settings.specks ? FAINTEST_NOISE : 0;
  return channels.map((channel, index) => ({ ...channel, noise: settings.noise ?? Math.max(measured[index], least) }));
}

/** The channels are filled side by side, unless the budget has room for only one. */
function fillPicture(
  picture: Raster,
  painted: Uint8Array,
  settings: RestoreSettings,
  room: number,
  monitor: Monitor,
): RestoredPart[] {
  using arena = new Arena();
  const box = paintedBox(painted, picture);
  const hole = holeOf(cropValues(painted, picture, box), box);
  const inputs = channelsOf(picture, false).map((channel) => ({
    channel,
    values: arena.copy(readChannel(picture, channel, box)),
  }));
  using group = new TaskGroup(fillTask, { hole, settings });
  const batches = room >= inputs.length ? [inputs] : inputs.map((input) => [input]);
  const parts = batches.flatMap((batch, index, { length }) =>
    group.map(arena, batch, during(monitor, index / length, (index + 1) / length)),
  );
  writeChannels(
    picture,
    box,
    inputs.map(({ values }) => values),
    hole.painted,
  );
  return parts;
}

/**
 * Restores the region of a photograph, channel by channel. Denoising minimises Σ (fₚ - Iₚ)² / 2σ² + λ Σ V(fₚ - f_q)
 * over levels f, where I is the photograph, σ its noise, V the prior between neighbours p and q, and λ follows
 * `strength`. Filling minimises the second sum alone over the painted pixels. Energies are in nats.
 *
 * It refuses, before solving anything, what would need more than `budget` bytes. The picture is in `arena`, or is the
 * photograph itself if nothing changes.
 */
export function restorePhoto(
  arena: Arena,
  damage: DamagedPhoto,
  settings: RestoreSettings,
  budget: number,
  monitor: Monitor,
): RestoredPicture {
  const { photo, region } = damage;
  const { method } = settings;
  using scratch = new Arena();
  const painted = damage.painted && scratch.copy(cropValues(damage.painted, photo, region));
  let filledPixels = 0;
  for (let pixel = 0; painted && pixel < painted.length; pixel++) filledPixels += painted[pixel];
  if (filledPixels === area(region))
    throw new CoalignError('input', 'all of it is painted, so there is nothing to fill from');
  const filling = { task: 'fill', pixels: filledPixels, levels: settings.levels ?? FILL_LEVELS } as const;
  checkBudget(filling, method, budget);

  const channels = settings.denoise ? noisyChannels(damage, settings) : [];
  const toDenoise = channels.filter(({ noise }) => settings.noise || noise >= FAINTEST_NOISE);
  const pixels = toDenoise.length > 0 ? area(region) : 0;
  if (pixels + filledPixels === 0 && area(region) === area(photo) && !settings.grey)
    return { picture: photo, parts: [], filledPixels };
  // How many levels noise calls for is known only once the picture is copied, which takes memory itself.
  if (isTiled(method)) checkBudget({ task: 'denoise', pixels, levels: 0 }, method, budget);
  const picture = cropped(arena, photo, region, channelsOf(photo, settings.grey));
  const share = pixels / (pixels + 4 * filledPixels || 1);
  const parts: RestoredPart[] = [];
  if (pixels > 0) {
    const source = cropped(scratch, photo, region, channelsOf(photo, false));
    const noisy: NoisyPicture = { source, painted, channels, settings };
    for (const channel of toDenoise) channel.levels = levelsToDenoise(noisy, channel, during(monitor, 0, 0));
    const levels = Math.max(...channels.map(({ levels }) => levels?.count ?? 0));
    checkBudget({ task: 'denoise', pixels, levels }, method, budget);
    parts.push(...denoise(noisy, picture, during(monitor, 0, share)));
  }
  if (painted && filledPixels > 0)
    parts.push(
      ...fillPicture(picture, painted, settings, budget / bytesNeeded(filling, method), during(monitor, share, 1)),
    );
  return { picture, parts, filledPixels };
}
