import { centreOf, type Point, type Size } from '../../native-worker/api/geometry.ts';

export interface ViewCamera {
  /** The image point in the middle of the viewer. */
  centre: Point;
  /** CSS pixels per image pixel. */
  scale: number;
}

const FIT_MARGIN = 20;
const MOST_SCALE = 64;

const clamp = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most);

/**
 * Zoom and pan: the map between an image's pixels, (0, 0) being the centre of the first, and CSS pixels from the
 * viewer's corner. Viewers that share one move together.
 */
export class Viewport {
  /** Of the viewer, in CSS pixels. */
  width = $state(1);
  height = $state(1);
  content = $state.raw<Size>({ width: 1, height: 1 });
  /** Null while the whole image is fitted. */
  camera = $state.raw<ViewCamera | null>(null);

  private readonly fitScale = $derived(
    Math.min(
      Math.max(this.width - 2 * FIT_MARGIN, 1) / this.content.width,
      Math.max(this.height - 2 * FIT_MARGIN, 1) / this.content.height,
    ),
  );

  readonly scale = $derived(this.camera?.scale ?? this.fitScale);
  readonly centre = $derived(this.camera?.centre ?? centreOf(this.content));

  /** For a CSS or SVG `transform` on something drawn in image pixels with its origin at the image's outer corner. */
  readonly cssMatrix = $derived(`matrix(${this.scale}, 0, 0, ${this.scale}, ${this.toScreen([-0.5, -0.5]).join()})`);

  toScreen([x, y]: Point): Point {
    const { centre, scale } = this;
    return [(x - centre[0]) * scale + this.width / 2, (y - centre[1]) * scale + this.height / 2];
  }

  toImage([x, y]: Point): Point {
    const { centre, scale } = this;
    return [(x - this.width / 2) / scale + centre[0], (y - this.height / 2) / scale + centre[1]];
  }

  /** Images of one size share the camera, so that stepping through a set stays on the same detail. */
  show({ width, height }: Size): void {
    if (width === this.content.width && height === this.content.height) return;
    this.content = { width, height };
    this.fit();
  }

  fit(): void {
    this.camera = null;
  }

  /** Keeps the image point under `anchor` where it is. */
  zoomTo(wanted: number, anchor: Point = [this.width / 2, this.height / 2]): void {
    const scale = clamp(wanted, Math.min(this.fitScale / 4, 1), Math.max(MOST_SCALE, this.fitScale));
    const [x, y] = this.toImage(anchor);
    this.moveTo([x - (anchor[0] - this.width / 2) / scale, y - (anchor[1] - this.height / 2) / scale], scale);
  }

  /** One image pixel to one pixel of the screen. */
  actualSize(anchor?: Point): void {
    this.zoomTo(1 / devicePixelRatio, anchor);
  }

  panBy([right, down]: Point): void {
    const { centre, scale } = this;
    this.moveTo([centre[0] - right / scale, centre[1] - down / scale], scale);
  }

  private moveTo([x, y]: Point, scale: number): void {
    const { width, height } = this.content;
    this.camera = { centre: [clamp(x, -width / 4, 1.25 * width), clamp(y, -height / 4, 1.25 * height)], scale };
  }
}
