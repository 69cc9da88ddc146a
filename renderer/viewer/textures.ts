import { LRUCache } from 'lru-cache';
import { thumbnailUrl, tileUrl } from '../../main/api/urls.ts';
import type { Box } from '../../native-worker/api/geometry.ts';
import { paddedTileBox, type TileAddress, topLevel } from '../../native-worker/api/tiles.ts';
import type { ViewedPicture } from './layer.ts';
import { parentOf } from './tiling.ts';

export interface Texture {
  handle: WebGLTexture;
  /** What it covers of the full-size picture. */
  area: Box;
}

/** How many to keep beyond those in view, at about a megabyte each. */
const SPARE_TEXTURES = 256;
/** A fitted photograph needs about this many. With more, the tiles in view after a pan would queue behind others. */
const MOST_REQUESTS = 8;
const RETRY_MS = 3000;

export function createTexture(gl: WebGL2RenderingContext): WebGLTexture {
  const handle = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, handle);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
  return handle;
}

/** Fetches tiles into textures, and keeps those used last. */
export class Textures {
  onChange?: () => void;
  /** The least recently used first. */
  private readonly loaded = new Map<string, Texture>();
  private readonly inView = new Set<string>();
  private readonly requested = new Set<string>();
  private readonly failures = new LRUCache<string, string>({ max: 100, ttl: RETRY_MS });

  constructor(private readonly gl: WebGL2RenderingContext) {}

  /** Why the picture could not be loaded, if that happened lately. */
  failureOf(picture: ViewedPicture): string | undefined {
    return this.failures.get(thumbnailUrl(picture));
  }

  /** Asks for the tile unless it is here, and says whether it is. */
  want(picture: ViewedPicture, address: TileAddress): boolean {
    const url = tileUrl(picture, address);
    if (this.use(url)) return true;
    if (this.failureOf(picture)) return false;
    if (!this.bestFor(picture, address)) {
      this.request(picture, thumbnailUrl(picture), (body) => this.fromThumbnail(picture, body));
    }
    this.request(picture, url, (body) => this.fromTile(picture, address, body));
    return false;
  }

  /** The tile, or a coarser one that covers it, or at worst the thumbnail. */
  bestFor(picture: ViewedPicture, address: TileAddress): Texture | undefined {
    if (address.level > topLevel(picture)) return this.use(thumbnailUrl(picture));
    return this.use(tileUrl(picture, address)) ?? this.bestFor(picture, parentOf(address));
  }

  /** Call after each frame. A fixed limit would thrash on a screen large enough to show more than it. */
  trim(): void {
    for (const [url, { handle }] of this.loaded) {
      if (this.loaded.size <= this.inView.size + SPARE_TEXTURES) break;
      this.gl.deleteTexture(handle);
      this.loaded.delete(url);
    }
    this.inView.clear();
  }

  private use(url: string): Texture | undefined {
    const texture = this.loaded.get(url);
    if (!texture) return undefined;
    this.loaded.delete(url);
    this.loaded.set(url, texture);
    this.inView.add(url);
    return texture;
  }

  private request(picture: ViewedPicture, url: string, upload: (body: Response) => Promise<Texture>): void {
    if (this.requested.has(url) || this.requested.size >= MOST_REQUESTS) return;
    this.requested.add(url);
    void fetch(url)
      .then(async (response) => {
        if (!response.ok) throw new Error(await response.text());
        this.loaded.set(url, await upload(response));
      })
      .catch((error: Error) => this.failures.set(thumbnailUrl(picture), error.message))
      .finally(() => {
        this.requested.delete(url);
        this.onChange?.();
      });
  }

  private async fromTile(picture: ViewedPicture, address: TileAddress, body: Response): Promise<Texture> {
    const { gl } = this;
    const pixels = new Uint8Array(await body.arrayBuffer());
    const { x, y, width, height } = paddedTileBox(picture, address);
    if (pixels.length !== 4 * width * height) throw new Error('The file has changed since it was added.');
    const handle = createTexture(gl);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, width, height, 0, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    const step = 2 ** address.level;
    return { handle, area: { x: x * step, y: y * step, width: width * step, height: height * step } };
  }

  private async fromThumbnail({ width, height }: ViewedPicture, body: Response): Promise<Texture> {
    const { gl } = this;
    const bitmap = await createImageBitmap(await body.blob());
    const handle = createTexture(gl);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, bitmap);
    bitmap.close();
    return { handle, area: { x: 0, y: 0, width, height } };
  }
}
