// A depth map as points, seen from anywhere. They are drawn without the graphics card, which many computers emulate
// far more slowly than this.
import { type DepthMap, pointAt } from '../../../native-worker/tools/depth/api/depth.ts';
import type { Size } from '../../../native-worker/api/geometry.ts';
import { sortedSample } from './paint.ts';

/** Turns in radians about the middle of the scene. With no turn and a zoom of 1, the photograph fills the view. */
export interface Orbit {
  yaw: number;
  pitch: number;
  zoom: number;
}

const MOST_POINTS = 350_000;
/** In pixels of the view. */
const LARGEST_DOT = 12;

export class Cloud {
  /** About the pivot, which lies at a depth of 1. */
  private readonly positions: Float32Array;
  private readonly colours: Uint32Array;
  /** How far apart points are at a depth of 1. */
  private readonly spacing: number;
  private depths = new Float32Array(0);

  constructor(private readonly map: DepthMap) {
    const { width, height, channels, summary } = map;
    const stride = Math.ceil(Math.sqrt((width * height) / MOST_POINTS));
    const count = Math.ceil(width / stride) * Math.ceil(height / stride);
    const sample = sortedSample(map);
    const [, , pivot] = pointAt(summary.camera, 0, 0, sample[sample.length >> 1]);
    const pixel = summary.size.width / width;
    const colours = new Uint8Array(4 * count).fill(255);
    this.positions = new Float32Array(3 * count);
    for (let row = 0, point = 0; row < height; row += stride) {
      for (let column = 0, at = row * width; column < width; column += stride, at += stride, point++) {
        const [x, y, z] = pointAt(
          summary.camera,
          (column + 0.5) * pixel - 0.5,
          (row + 0.5) * pixel - 0.5,
          channels[0][at],
        );
        this.positions.set([x / pivot, y / pivot, z / pivot - 1], 3 * point);
        colours.set(map.colours.subarray(3 * at, 3 * at + 3), 4 * point);
      }
    }
    this.colours = new Uint32Array(colours.buffer);
    this.spacing = (stride * pixel) / summary.camera.focal;
  }

  /** RGBA, clear where there is no point. Each point is a square as wide as the patch that it stands for. */
  draw({ width, height }: Size, { yaw, pitch, zoom }: Orbit): Uint8ClampedArray<ArrayBuffer> {
    const { positions, colours } = this;
    const { size, camera } = this.map.summary;
    const pixels = new Uint32Array(width * height);
    if (this.depths.length !== pixels.length) this.depths = new Float32Array(pixels.length);
    const depths = this.depths.fill(Infinity);
    const focal = zoom * camera.focal * Math.min(width / size.width, height / size.height);
    const [cosYaw, sinYaw, cosPitch, sinPitch] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
    for (let point = 0; point < colours.length; point++) {
      const x = positions[3 * point];
      const y = positions[3 * point + 1];
      const z = positions[3 * point + 2];
      const turned = z * cosYaw + x * sinYaw;
      const depth = 1 + turned * cosPitch + y * sinPitch;
      if (depth < 0.02) continue;
      const scale = focal / depth;
      const side = Math.min(Math.ceil(1.15 * scale * this.spacing * (z + 1)), LARGEST_DOT);
      const left = Math.round(width / 2 + scale * (x * cosYaw - z * sinYaw) - side / 2);
      const top = Math.round(height / 2 + scale * (y * cosPitch - turned * sinPitch) - side / 2);
      for (let row = Math.max(top, 0); row < Math.min(top + side, height); row++) {
        const end = row * width + Math.min(left + side, width);
        for (let at = row * width + Math.max(left, 0); at < end; at++) {
          if (depth >= depths[at]) continue;
          depths[at] = depth;
          pixels[at] = colours[point];
        }
      }
    }
    return new Uint8ClampedArray(pixels.buffer);
  }
}
