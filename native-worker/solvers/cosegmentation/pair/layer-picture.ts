import type { Rgb8 } from '../../segmentation/pyramid.ts';
import { isSubject } from './layer.ts';
import { flipRows } from './picture.ts';
import type { PairDirection } from './direction.ts';

/** How much of the background's colour is left, and how much of an outline is white, on the subject and off it. */
const [DIMMED, SUBJECT_OUTLINE, BACKGROUND_OUTLINE] = [0.35, 0.85, 0.35];

/** The picture with one layer's regions outlined, and those of the background dimmed. */
export function layerPicture(direction: PairDirection, level: number, isMirrored: boolean): Rgb8 {
  const { width, height, data: colours } = direction.picture;
  const [ancestors, { alphas }, { owners }] = [
    direction.ancestors(level),
    direction.layers[level],
    direction.superpixels,
  ];
  const data = new Uint8Array(colours.length);
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      const region = ancestors[owners[pixel]];
      const left = x > 0 ? ancestors[owners[pixel - 1]] : region;
      const above = y > 0 ? ancestors[owners[pixel - width]] : region;
      const isLit = isSubject(Math.max(alphas[region], alphas[left], alphas[above]));
      const white = left === region && above === region ? 0 : isLit ? SUBJECT_OUTLINE : BACKGROUND_OUTLINE;
      const gain = (1 - white) * (isLit ? 1 : DIMMED);
      for (let at = 3 * pixel; at < 3 * pixel + 3; at++) data[at] = gain * colours[at] + 255 * white;
    }
  }
  if (isMirrored) flipRows(data, width, 3);
  return { width, height, channels: 3, data };
}
