import { tileUrl } from '../../../main/api/urls.ts';
import type { ImageInfo } from '../../../main/projects/overview.ts';
import type { PairMatch } from '../../../main/tools/match/api.ts';
import type { Size } from '../../../native-worker/api/geometry.ts';
import { levelSize, topLevel } from '../../../native-worker/api/tiles.ts';
import { type Layer, photoOf, resultPicture } from '../../viewer/layer.ts';
import type { PhotoPixels } from './correspondence.ts';

/** A picture of a result, of size `own`, stretched over a photograph. */
export function resultLayer({ id }: PairMatch, file: string, own: Size, photo: Size): Layer {
  const [across, down] = [own.width / photo.width, own.height / photo.height];
  return {
    picture: resultPicture(id, file, own),
    transform: { matrix: [across, 0, (across - 1) / 2, 0, down, (down - 1) / 2, 0, 0, 1] },
  };
}

/** The photograph in the viewer's coarsest tile. */
export async function pixelsOf(image: ImageInfo): Promise<PhotoPixels> {
  const level = topLevel(image);
  const response = await fetch(tileUrl(photoOf(image), { level, column: 0, row: 0 }));
  if (!response.ok) throw new Error(await response.text());
  return { ...levelSize(image, level), data: new Uint8Array(await response.arrayBuffer()), photo: image };
}

/** Draws RGBA pixels of size `own` over a photograph, on a context that is set to the photograph's pixels. */
export function drawOver(
  context: CanvasRenderingContext2D,
  rgba: Uint8Array<ArrayBuffer> | Uint8ClampedArray<ArrayBuffer>,
  own: Size,
  photo: Size,
): void {
  const canvas = new OffscreenCanvas(own.width, own.height);
  canvas.getContext('2d')?.putImageData(new ImageData(new Uint8ClampedArray(rgba.buffer), own.width), 0, 0);
  context.drawImage(canvas, 0, 0, photo.width, photo.height);
}
