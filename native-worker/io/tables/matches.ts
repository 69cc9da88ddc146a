// Matches as tables for other programs.
import {
  boundsOfMatch,
  centreOfMatch,
  cornersOfMatch,
  type Match,
  type SearchMethod,
} from '../../tools/find/api/find.ts';
import type { Size } from '../../api/geometry.ts';
import { formatCsv } from './csv-writer.ts';

export const MATCHES_CSV = 'matches.csv';
export const MATCHES_COCO = 'matches.coco.json';

export interface ListedImage {
  file: string;
  size: Size | null;
  method: SearchMethod | null;
  /** Without a `rank`, a match's is its place in this list, from 1. */
  matches: (Match & { rank?: number; decision?: string })[];
}

const rounded = (value: number): number => Number(value.toFixed(4));

const COLUMNS = [
  'file',
  'rank',
  'template',
  'method',
  'score',
  'x',
  'y',
  'width',
  'height',
  'angle',
  'scale',
  'centre_x',
  'centre_y',
  'decision',
];

export function matchesCsv(images: ListedImage[]): string {
  const rows = images.flatMap(({ file, method, matches }) =>
    matches.map((match, index) => {
      const { rank = index + 1, template, score, x, y, width, height, angle, scale, decision = null } = match;
      const figures = [score, x, y, width, height, angle, scale, ...centreOfMatch(match)].map(rounded);
      return [file, rank, template + 1, method, ...figures, decision];
    }),
  );
  return formatCsv([COLUMNS, ...rows]);
}

/** Each template is a category. COCO measures from the image's corner, half a pixel from our origin. */
export function matchesCoco(images: ListedImage[], templates: number): string {
  const searched = images.flatMap(({ size, ...image }) => (size ? [{ ...image, size }] : []));
  const annotations = searched.flatMap(({ size, matches }, image) =>
    matches.map((match) => {
      const { x, y, width, height } = boundsOfMatch(match, size);
      return {
        image_id: image + 1,
        category_id: match.template + 1,
        bbox: [x, y, width, height],
        segmentation: [cornersOfMatch(match).flatMap((corner) => corner.map((value) => rounded(value + 0.5)))],
        area: rounded(match.width * match.height),
        iscrowd: 0,
        score: rounded(match.score),
      };
    }),
  );
  const dataset = {
    info: { description: 'Matches found by Coalign' },
    images: searched.map(({ file, size }, index) => ({ id: index + 1, file_name: file, ...size })),
    categories: Array.from({ length: templates }, (_, index) => ({ id: index + 1, name: `template ${index + 1}` })),
    annotations: annotations.map((annotation, index) => ({ id: index + 1, ...annotation })),
  };
  return `${JSON.stringify(dataset)}\n`;
}
