// What the app's main process and an engine process say to each other.
import type { Failure } from '../api/errors.ts';
import type { EngineCheck } from '../doctor/api.ts';
import type { Size } from '../api/geometry.ts';
import type { Report, Request } from '../tools/index.ts';
import type { Progress } from '../api/operation.ts';
import type { TileAddress } from '../api/tiles.ts';

/** What a project records about a photograph. */
export interface Original extends Size {
  /** SHA-256 of the file, in hexadecimal. */
  hash: string;
  format: string;
  /** Bits per sample. */
  depth: number;
  /** What the camera's clock showed, in milliseconds since 1970. Format it as UTC. */
  taken?: number;
}

export interface Inspection extends Original {
  /** Of a multi-page TIFF. The other fields describe its first page. */
  pages?: Pick<Original, 'width' | 'height' | 'depth'>[];
}

export interface Services {
  run(request: Request): Promise<Report>;
  inspect(file: string): Promise<Inspection>;
  /** 8-bit sRGB with alpha, the size of `paddedTileBox`. */
  tile(request: { file: string; address: TileAddress; cacheMegabytes: number }): Promise<Uint8Array>;
  /** Writes a small JPEG of `file` to `target`. */
  thumbnail(request: { file: string; target: string }): Promise<void>;
  /** Loads all that `inspect`, `tile` and `thumbnail` need. */
  prepare(nothing: undefined): Promise<void>;
  /** Tries one part of the engine, and says what it found. */
  check(check: EngineCheck): Promise<string>;
}

export type ServiceName = keyof Services;
export type Argument<Name extends ServiceName> = Parameters<Services[Name]>[0];
export type Answer<Name extends ServiceName> = Awaited<ReturnType<Services[Name]>>;

export interface ServiceCall<Name extends ServiceName = ServiceName> {
  service: Name;
  argument: Argument<Name>;
}

/** Calls that run at the same time have different slots. `cancel` stops them all, and `warm` starts the pool. */
export type Order = { type: 'start'; slot: number; call: ServiceCall } | { type: 'cancel' } | { type: 'warm' };

export type Reply = { slot: number } & (
  { type: 'progress'; progress: Progress } | { type: 'done'; answer: unknown } | { type: 'failed'; failure: Failure }
);
