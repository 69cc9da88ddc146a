import type { Label } from '../../../db/labels.ts';
import type { Size } from '../../../native-worker/api/geometry.ts';
import type { LabelRuns } from '../../../native-worker/tools/segment/api/segment.ts';
import type { CanvasPlacement } from '../../viewer/layer.ts';
import type { ViewOptions } from '../segment/choices.ts';
import { paintLabels } from '../segment/paint-labels.ts';

/** Draws labels of any size over a photograph that lies on the canvas at `placement`. */
export function paintMask(
  context: CanvasRenderingContext2D,
  placement: CanvasPlacement,
  photo: Size,
  mask: LabelRuns,
  labels: Label[],
  view: ViewOptions,
): void {
  const pixels = new ImageData(context.canvas.width, context.canvas.height);
  const growth = Math.max(photo.width / mask.width, photo.height / mask.height);
  paintLabels(pixels, mask, { ...placement, scale: placement.scale * growth }, labels, view);
  context.putImageData(pixels, 0, 0);
}

/** A mask of bytes as runs of the labels 0 and 1. */
export function runsOf({ width, height, mask }: Size & { mask: Uint8Array }): LabelRuns {
  const runs: number[] = [];
  for (let pixel = 0; pixel < mask.length; pixel++) {
    const end = (pixel % width) + 1;
    if (end === width || mask[pixel] !== mask[pixel + 1]) runs.push(256 * end + Math.sign(mask[pixel]));
  }
  return { width, height, runs: Uint32Array.from(runs) };
}
