import type { Raster } from '../../../solvers/imaging/raster.ts';
import type { Layout, Metadata } from '../image.ts';

export interface Header extends Layout, Metadata {
  /** For a file that names its colour space and has no profile. */
  space?: 'srgb' | 'p3';
}

/** Reads a format that sharp does not. Both answers are of the upright image. */
export interface Decoder {
  header(file: string): Promise<Header> | Header;
  /** With `longestSide`, a smaller picture of about that size or more will do, if that is quicker. */
  pixels(file: string, longestSide?: number): Promise<Raster> | Raster;
}

export const OWN_FORMATS = ['heic', 'bmp', 'raw'] as const;
export type OwnFormat = (typeof OWN_FORMATS)[number];

export interface Question {
  format: OwnFormat;
  method: keyof Decoder;
  file: string;
  longestSide?: number;
}
