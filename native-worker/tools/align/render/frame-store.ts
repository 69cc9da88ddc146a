import { stemOf } from '../../../api/pages.ts';
import type { Photo } from '../../../io/images/decode.ts';
import {
  bandSpans,
  bytesOf,
  type ImageStream,
  type Layout,
  type Metadata,
  SAMPLE_TYPES,
} from '../../../io/images/image.ts';
import { SpillFile } from '../../../io/files/spill-file.ts';
import type { Samples } from '../../../solvers/imaging/raster.ts';
import type { Monitor } from '../../../solvers/monitor.ts';

export interface StoredFrame extends Layout, Metadata {
  file: string;
  name: string;
  position: number;
}

export const pixelBytes = ({ channels, depth }: Layout): number => (channels * depth) / 8;

/** Resampled frames, kept on disk for the files that hold them all, so that memory doesn't grow with their number. */
export class FrameStore implements Disposable {
  /** These are by their order, with gaps for frames that failed. */
  private readonly slots: StoredFrame[] = [];
  private reserved = 0;
  private readonly spill: SpillFile;

  constructor(
    folder: string,
    private readonly leadFile?: string,
  ) {
    this.spill = new SpillFile(folder);
  }

  get frames(): StoredFrame[] {
    return this.slots.flat();
  }

  /** The frame that lends its profile and EXIF to a file of several. Failing that, the first does. */
  get lead(): StoredFrame {
    return this.frames.find(({ file }) => file === this.leadFile) ?? this.frames[0];
  }

  /** Starts a frame, and returns where to put its bands. */
  add(order: number, layout: Layout, { file, icc, exif }: Photo): (band: Uint8Array) => void {
    let position = this.reserved;
    this.slots[order] = { ...layout, icc, exif, file, name: stemOf(file), position };
    this.reserved += layout.width * layout.height * pixelBytes(layout);
    return (band) => {
      this.spill.write(position, band);
      position += band.length;
    };
  }

  read(frame: StoredFrame, firstPixel: number, target: Uint8Array): void {
    this.spill.read(frame.position + firstPixel * pixelBytes(frame), target);
  }

  rows(frame: StoredFrame, top: number, count: number): Samples {
    const samples = new SAMPLE_TYPES[frame.depth](count * frame.width * frame.channels);
    this.read(frame, top * frame.width, bytesOf(samples));
    return samples;
  }

  stream(frame: StoredFrame, monitor: Monitor): StoredFrame & ImageStream {
    return { ...frame, bands: this.bandsOf(frame, monitor) };
  }

  [Symbol.dispose](): void {
    this.spill[Symbol.dispose]();
  }

  private *bandsOf(frame: StoredFrame, monitor: Monitor): Generator<Samples> {
    for (const [top, count] of bandSpans(frame)) {
      monitor(top / frame.height);
      yield this.rows(frame, top, count);
    }
  }
}
