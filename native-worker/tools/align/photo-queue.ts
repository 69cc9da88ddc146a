import { decodePhoto, type Photo } from '../../io/images/decode.ts';
import { spareForPhotos } from '../../host/budget.ts';

// Whichever is reached first, so that memory stops growing with the set.
const KEPT_PHOTOS = 8;
const KEPT_BYTES = 256e6;

/** Decodes the next photograph while the current one is solved, if there is room, and keeps the first few for writing. */
export class PhotoQueue {
  private readonly pending = new Map<string, Promise<Photo>>();
  private readonly kept = new Map<string, Photo>();
  private keptBytes = 0;
  private lastBytes = 0;

  constructor(private readonly keep: boolean) {}

  prefetch(file: string | undefined): void {
    if (file === undefined || this.pending.has(file) || this.lastBytes > spareForPhotos()) return;
    const photo = decodePhoto(file);
    // A failure is reported when the photograph is taken.
    photo.catch(() => undefined);
    this.pending.set(file, photo);
  }

  async take(file: string): Promise<Photo> {
    const decoding = this.pending.get(file) ?? decodePhoto(file);
    this.pending.delete(file);
    const photo = await decoding;
    this.lastBytes = photo.data.byteLength;
    const room = Math.min(KEPT_BYTES, spareForPhotos());
    if (this.keep && this.kept.size < KEPT_PHOTOS && this.keptBytes + this.lastBytes <= room) {
      this.kept.set(file, photo);
      this.keptBytes += this.lastBytes;
    }
    return photo;
  }

  /** For the last use of a photograph. */
  release = (file: string): Promise<Photo> => {
    const photo = this.kept.get(file);
    this.kept.delete(file);
    return photo ? Promise.resolve(photo) : decodePhoto(file);
  };
}
