import { existsSync, realpathSync, statSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import { QUICK_LEVEL, type TileAddress } from '../api/tiles.ts';
import { decodeForDisplay, probePhoto } from '../io/images/decode.ts';
import { locate } from '../io/images/pages.ts';
import { TilePyramid } from './pyramid.ts';

/** A smaller JPEG is decoded whole about as soon. */
const LEAST_REDUCED_PIXELS = 8e6;
/** A photograph that is looked at for this long may be zoomed into next. */
const LINGER_MS = 1500;

/** A picture's pyramids, each decoded when it is first wanted. */
class Picture {
  private whole?: Promise<TilePyramid>;
  private reduced?: Promise<TilePyramid>;

  /** @param reducedSide The longest side at `QUICK_LEVEL`, if that level is quicker to decode than the whole. */
  private constructor(
    private readonly file: string,
    readonly bytes: number,
    private readonly reducedSide?: number,
  ) {}

  static async open(file: string): Promise<Picture> {
    const { format, width, height, channels } = await probePhoto(file);
    const step = 2 ** QUICK_LEVEL;
    // libjpeg shrinks as it decodes. At other sizes that would move the pixels off the pyramid's grid.
    const isReduced = format === 'jpeg' && width * height >= LEAST_REDUCED_PIXELS && !(width % step || height % step);
    const bytes = (width * height * (channels % 2 === 0 ? 4 : 3) * 4) / 3;
    return new Picture(file, bytes, isReduced ? Math.max(width, height) / step : undefined);
  }

  /** A level always comes from the same pyramid, so that equal pictures show no difference. */
  pyramidFor(level: number): Promise<TilePyramid> {
    const { file, reducedSide: longestSide } = this;
    if (!longestSide || level < QUICK_LEVEL)
      return (this.whole ??= decodeForDisplay(file).then((pixels) => new TilePyramid(pixels)));
    return (this.reduced ??= decodeForDisplay(file, { longestSide }).then(
      (pixels) => new TilePyramid(pixels, QUICK_LEVEL),
    ));
  }
}

let cache: LRUCache<string, Picture> | undefined;
let lingering: NodeJS.Timeout | undefined;

function cacheOf(megabytes: number): LRUCache<string, Picture> {
  const maxSize = megabytes * 2 ** 20;
  // However large they are, the two pictures being compared must both stay.
  const sizeCalculation = ({ bytes }: Picture): number => Math.ceil(Math.min(bytes, maxSize / 2));
  return cache?.maxSize === maxSize ? cache : (cache = new LRUCache({ maxSize, sizeCalculation }));
}

function versionOf(name: string): string {
  const { file, page } = locate(name);
  return existsSync(file) ? [realpathSync(file), page, statSync(file).mtimeMs].join() : name;
}

export async function readTile(file: string, address: TileAddress, cacheMegabytes = 512): Promise<Uint8Array> {
  clearTimeout(lingering);
  const [pictures, key] = [cacheOf(cacheMegabytes), versionOf(file)];
  const picture = pictures.get(key) ?? (await Picture.open(file));
  pictures.set(key, picture);
  const pyramidFor = (level: number): Promise<TilePyramid> =>
    picture.pyramidFor(level).catch((error: unknown) => {
      // The cause may pass, as a lack of memory does.
      pictures.delete(key);
      throw error;
    });
  const pyramid = await pyramidFor(address.level);
  lingering = setTimeout(() => void pyramidFor(0).catch(() => undefined), LINGER_MS).unref();
  return pyramid.tile(address);
}
