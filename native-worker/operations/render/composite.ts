import type { Photo } from '../../io/decode.ts';
import type { Depth, ImageStream, Layout, Metadata } from '../../io/image.ts';
import { SpillFile } from '../../io/spill-file.ts';
import type { Arena } from '../../parallel/index.ts';
import { colourChannels, hasAlpha, type Samples } from '../../solvers/imaging/raster.ts';
import type { Monitor } from '../../solvers/monitor.ts';
import { combine, type CombineMethod } from '../../solvers/resampling/combine.ts';
import type { Job } from '../job.ts';
import { computeBands } from './bands.ts';

/** How much of all the frames together is in memory at a time. */
const STRIP_BYTES = 16 << 20;

interface SpilledFrame extends Layout {
  position: number;
}

const pixelBytes = ({ channels, depth }: Layout): number => (channels * depth) / 8;

/** Resampled frames, kept on disk and merged in strips, so that memory doesn't grow with their number. */
export class Composite implements Disposable {
  private readonly spill: SpillFile;
  private readonly frames: SpilledFrame[] = [];
  private metadata: Metadata & { colours?: number } = {};

  constructor(
    private readonly method: CombineMethod,
    /** The frame that lends its profile and EXIF. Failing that, the first does. */
    private readonly leadFile: string,
    private readonly job: Job,
  ) {
    this.spill = new SpillFile(job.out.path);
  }

  /** Starts a frame, and returns where to put its bands. */
  add(layout: Layout, { file, icc, exif }: Photo): (band: Uint8Array) => void {
    if (file === this.leadFile || this.frames.length === 0)
      this.metadata = { icc, exif, colours: colourChannels(layout) };
    this.frames.push({ ...layout, position: this.spill.length });
    return (band) => this.spill.append(band);
  }

  /** The merged picture: as deep as the deepest frame, and in colour if any is. */
  image(arena: Arena, monitor: Monitor): ImageStream {
    const { frames, metadata } = this;
    const { width, height } = frames[0];
    const colours = frames.some((frame) => colourChannels(frame) === 3) ? 3 : 1;
    const channels = colours + Number(frames.some(hasAlpha));
    const depth = frames.reduce<Depth>((deepest, frame) => (frame.depth > deepest ? frame.depth : deepest), 8);
    const layout = { width, height, channels, depth };
    const stackBytes = frames.reduce((sum, frame) => sum + pixelBytes(frame), 0);
    const stripPixels = Math.ceil(STRIP_BYTES / stackBytes);
    const bytes = arena.u8(stripPixels * stackBytes);
    const bands = computeBands(arena, layout, (band, top) => {
      for (let done = 0; done * channels < band.length; done += stripPixels) {
        const first = top * width + done;
        monitor(first / (width * height));
        this.mergeStrip(first, bytes, channels, band.subarray(done * channels, (done + stripPixels) * channels));
      }
    });
    return { ...layout, bands, exif: metadata.exif, icc: metadata.colours === colours ? metadata.icc : undefined };
  }

  [Symbol.dispose](): void {
    this.spill[Symbol.dispose]();
  }

  private mergeStrip(firstPixel: number, bytes: Uint8Array, channels: number, target: Samples): void {
    let end = 0;
    const strips = this.frames.map((frame) => {
      const byteOffset = end;
      end += (target.length / channels) * pixelBytes(frame);
      this.spill.read(frame.position + firstPixel * pixelBytes(frame), bytes.subarray(byteOffset, end));
      return { byteOffset, channels: frame.channels, sampleBytes: frame.depth / 8 };
    });
    this.job.solve(() => combine(bytes, strips, this.method, channels, target));
  }
}
