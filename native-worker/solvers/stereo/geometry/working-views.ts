// The photographs as they are solved, framed and shrunk, and the way back from there to their own pixels.
import {
  IDENTITY,
  invert,
  type Matrix3,
  multiply,
  project,
  resizing,
  type Size,
  sizeWithin,
} from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import { blend, rowsPerChunk } from '../../imaging/filter.ts';
import { colourChannels, type Raster, toPlane } from '../../imaging/raster.ts';
import { shrinkRaster } from '../../imaging/resize.ts';
import { type Monitor, unmonitored } from '../../monitor.ts';
import { wholeOf } from '../../motion/models.ts';
import { resampler } from '../../resampling/resampler.ts';
import type { DisplacementField, SearchRange, StereoView } from '../views.ts';
import type { Framing } from './framing.ts';

/** Averaging cells is quick, but places them only to half a pixel. So it is used only for this much shrinking or more. */
const LEAST_CELL = 2;
const BAND_PIXELS = 1 << 20;

function clampLevels(levels: Float32Array): Float32Array {
  for (let at = 0; at < levels.length; at++)
    if (!(levels[at] >= 0 && levels[at] <= 255)) levels[at] = levels[at] > 0 ? 255 : 0;
  return levels;
}

function viewOf(arena: Arena, photo: Raster, matrix: Matrix3, size: Size): StereoView {
  using scratch = new Arena();
  const enough = 4 * size.width * size.height;
  const isLarge = photo.width * photo.height >= LEAST_CELL ** 2 * enough;
  const source = isLarge ? shrinkRaster(scratch, photo, sizeWithin(photo, enough)) : photo;
  const framed = {
    ...size,
    channels: source.channels,
    data: scratch.like(source.data, size.width * size.height * source.channels),
  };
  const toSource = isLarge ? multiply(resizing(photo, source), invert(matrix)) : invert(matrix);
  resampler(scratch, source, { matrix: toSource }, size, 'bicubic')(wholeOf(size), source.channels, framed.data);
  const channels = [0, 1, 2].map((c) => clampLevels(toPlane(arena, framed, c % colourChannels(framed), 1).data));
  return { ...size, channels };
}

export class WorkingViews {
  readonly views: StereoView[];
  /** These homographies take each photograph to its view. */
  readonly matrices: Matrix3[];
  /** From the frame to the views, and how many of their pixels one of its makes. */
  readonly shrinking: Matrix3;
  readonly scale: number;

  constructor(
    arena: Arena,
    photos: Raster[],
    private readonly framing: Framing,
    readonly size: Size,
    monitor: Monitor = unmonitored,
  ) {
    this.shrinking = size.width === framing.size.width ? IDENTITY : resizing(framing.size, size);
    this.scale = this.shrinking[0];
    this.matrices = framing.matrices.map((matrix) => multiply(this.shrinking, matrix));
    this.views = photos.map((photo, view) => {
      monitor(view / photos.length);
      return viewOf(arena, photo, this.matrices[view], size);
    });
    if (framing.geometry === 'rectified') this.matchExposure();
  }

  /** A range in the frame's pixels, widened to whole pixels of the views. */
  rangeOf({ least, most }: SearchRange): SearchRange {
    const first = Math.floor(least * this.scale);
    return { least: first, most: Math.max(Math.ceil(most * this.scale), first + 1) };
  }

  /**
   * A view's field on the pixels of `picture`, which is its photograph or, with `photo`, a smaller copy. Disparities
   * become inverse depths along the photograph's own axis, in its pixels.
   */
  enlarge(
    arena: Arena,
    field: DisplacementField,
    view: number,
    picture: Raster,
    photo: Size = picture,
    monitor = unmonitored,
  ): DisplacementField {
    const { width, height } = picture;
    const count = field.channels.length;
    const [out, outOccluded] = [arena.f32(count * width * height), arena.u8(width * height)];
    using scratch = new Arena();
    const joined = (channels: Float32Array[]): Float32Array => {
      const all = scratch.f32(channels.length * channels[0].length);
      channels.forEach((channel, c) => all.set(channel, c * channel.length));
      return all;
    };
    const samples = scratch.share(picture.data);
    const enlargement = scratch.struct('FieldEnlargement', {
      samples,
      sampleBytes: samples.BYTES_PER_ELEMENT,
      ...{ photoChannels: picture.channels, photoWidth: width, photoHeight: height },
      matrix: scratch.copy(Float64Array.from(multiply(this.matrices[view], resizing(picture, photo)))),
      values: joined(field.channels),
      colours: joined(this.views[view].channels),
      occluded: scratch.share(field.occluded),
      ...{ channels: count, width: field.width, height: field.height, gain: 1 / this.scale, shift: this.framing.shift },
    });
    for (let top = 0, band = Math.ceil(BAND_PIXELS / width); top < height; top += band) {
      monitor(top / height);
      parallel.enlargeField(Math.min(band, height - top), rowsPerChunk(4 * width), top, enlargement, out, outOccluded);
    }
    const channels = field.channels.map((_, c) => out.subarray(c * width * height, (c + 1) * width * height));
    return { width, height, channels, occluded: outOccluded };
  }

  /** A camera held in the hand meters each shot anew. The second view is scaled to agree with the first at the matches. */
  private matchExposure(): void {
    const [first, second] = (['from', 'to'] as const).map((end, view) =>
      this.framing.pairs.map((pair) => {
        const [x, y] = project(this.matrices[view], pair[end]).map(Math.round);
        return x >= 0 && x < this.size.width && y >= 0 && y < this.size.height ? y * this.size.width + x : -1;
      }),
    );
    const inBoth = first.flatMap((pixel, match) => (pixel >= 0 && second[match] >= 0 ? match : []));
    this.views[1].channels.forEach((channel, c) => {
      const wanted = inBoth.reduce((sum, match) => sum + this.views[0].channels[c][first[match]], 1);
      const found = inBoth.reduce((sum, match) => sum + channel[second[match]], 1);
      blend(channel, channel, wanted / found);
      clampLevels(channel);
    });
  }
}
