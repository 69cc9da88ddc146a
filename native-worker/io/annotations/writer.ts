import type { AnnotationOptions, LegendEntry } from '../../tools/segment/api/annotations.ts';
import type { Size } from '../../api/geometry.ts';
import type { LabelRuns } from '../../tools/segment/api/segment.ts';
import type { Piece } from '../../solvers/segmentation/pieces.ts';
import type { Photo } from '../images/decode.ts';
import type { OutputFolder } from '../files/output-folder.ts';

/** Some or all of one label's pieces. */
export interface LabelledRegion {
  label: LegendEntry;
  pieces: Piece[];
}

export interface AnnotatedImage extends Size {
  /** The original's name, without its folder. */
  name: string;
  stem: string;
  labels: LabelRuns;
  /** One for each label but the background. */
  regions: LabelledRegion[];
  /** The same, divided as the user chose. */
  objects: LabelledRegion[];
  /** Present if measurements are wanted. */
  photo?: Photo;
  /** Puts the photograph into a data set's folder, if that is wanted, and gives the name to call it by. */
  placeIn(folder: OutputFolder, format?: 'jpeg'): Promise<string>;
}

/** Takes the photographs one at a time, so that memory doesn't grow with the set. */
export interface AnnotationWriter {
  add(image: AnnotatedImage): Promise<void> | void;
  finish?(): Promise<void>;
}

export type WriterFactory = (out: OutputFolder, legend: LegendEntry[], options: AnnotationOptions) => AnnotationWriter;

const ENTITIES: Record<string, string | undefined> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** XML has no way to hold most control characters. */
export const escapeXml = (text: string): string =>
  text.replace(/[&<>"\p{Cc}\p{Cs}\ufffe\uffff]/gu, (character) => ENTITIES[character] ?? ' ');
