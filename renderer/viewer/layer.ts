import type { PictureId } from '../../main/api/urls.ts';
import type { ImageInfo } from '../../main/projects/overview.ts';
import type { Point, Size, Transform } from '../../native-worker/api/geometry.ts';

export interface ViewedPicture extends PictureId, Size {}

export function photoOf({ id, hash, width, height }: ImageInfo): ViewedPicture {
  return { kind: 'photo', id, version: hash, width, height };
}

/** Names one of a result's files. */
export function resultPicture(id: number, file: string, { width, height }: Size): ViewedPicture {
  return { kind: 'result', id, version: file, width, height };
}

export interface Layer {
  picture: ViewedPicture;
  /** From the viewer's image pixels to this picture's. It is applied on the screen; no file is resampled. */
  transform?: Transform;
  /** At 0 the layer is loaded but not drawn, so that showing it later is instant. */
  opacity?: number;
  /** Show it only to the right of this share of the viewer's width, and nothing of the layers under it there. */
  from?: number;
  /** Show how it differs from the layers under it, this many times brighter. */
  difference?: number;
  /** A curve for each of red, green and blue: what to show for each of the 256 levels, as RGBA. */
  tones?: Uint8Array;
}

export interface Pointer {
  /** In image pixels. */
  point: Point;
  /** In CSS pixels from the viewer's corner. */
  screen: Point;
  event: Pick<MouseEvent, 'shiftKey' | 'altKey'>;
}

export interface Drag {
  move?(pointer: Pointer): void;
  end?(pointer: Pointer): void;
}

/** Hears the main button go down. It takes the drag by returning one, and otherwise the viewer pans. */
export type Gesture = (start: Pointer) => Drag | undefined;

/** From a photograph's pixels, counted from its outer corner, to a canvas's: times `scale`, plus `left` or `top`. */
export interface CanvasPlacement {
  scale: number;
  left: number;
  top: number;
}
