import { distance } from '../../api/geometry.ts';
import { colourChannels, type Raster } from '../../solvers/imaging/raster.ts';
import { ringsOf, THROUGH_PIXELS } from '../../solvers/segmentation/outlines.ts';
import { areaOf, boundsOf, type Piece, type PixelSpan, spansOf } from '../../solvers/segmentation/pieces.ts';
import { sum } from '../../solvers/statistics.ts';
import { type Cell, formatCsv } from '../tables/csv-writer.ts';
import type { AnnotatedImage, LabelledRegion, WriterFactory } from './writer.ts';

const COLUMNS = [
  ...['file', 'label', 'name', 'area', 'share', 'pieces', 'holes', 'perimeter', 'x', 'y', 'width', 'height'],
  ...['centre_x', 'centre_y', 'major_axis', 'minor_axis', 'angle', 'mean', 'mean_red', 'mean_green', 'mean_blue'],
];

const perimeterOf = (pieces: Piece[]): number =>
  sum(
    pieces
      .flatMap((piece) => ringsOf(piece, THROUGH_PIXELS))
      .flatMap((ring) => ring.map((point, index) => distance(point, ring[(index + 1) % ring.length]))),
  );

/** The centre, the axes and the angle of the ellipse with the same second moments. */
function ellipseOf(spans: PixelSpan[]): number[] {
  const area = areaOf(spans);
  const mean = (of: (x: number, y: number, length: number) => number): number =>
    sum(spans.map(({ y, left, right }) => (right - left) * of((left + right - 1) / 2, y, right - left))) / area;
  const [centreX, centreY] = [mean((x) => x), mean((_, y) => y)];
  const across = mean((x, _, length) => (x - centreX) ** 2 + (length ** 2 - 1) / 12);
  const down = mean((_, y) => (y - centreY) ** 2);
  const mixed = mean((x, y) => (x - centreX) * (y - centreY));
  const spread = Math.hypot((across - down) / 2, mixed);
  const axes = [spread, -spread].map((side) => 4 * Math.sqrt(Math.max((across + down) / 2 + side, 0)));
  return [centreX, centreY, ...axes, (Math.atan2(2 * mixed, across - down) * 90) / Math.PI];
}

/** Of the stored values: of all colours together, then of each if there are three. */
function meansOf(spans: PixelSpan[], photo: Raster): (number | null)[] {
  const { width, channels, data } = photo;
  const means = Array.from({ length: colourChannels(photo) }, (_, channel) => {
    let total = 0;
    for (const { y, left, right } of spans)
      for (let x = left; x < right; x++) total += data[(y * width + x) * channels + channel];
    return total / areaOf(spans);
  });
  return [sum(means) / means.length, ...(means.length === 3 ? means : [null, null, null])];
}

function rowFor({ label, pieces }: LabelledRegion, image: AnnotatedImage): Cell[] {
  const spans = spansOf(pieces);
  const [area, { x, y, width, height }] = [areaOf(spans), boundsOf(spans)];
  const counts = [pieces.length, sum(pieces.map(({ holes }) => holes.length))];
  const figures = [
    ...[area / (image.width * image.height), ...counts, perimeterOf(pieces), x, y, width, height],
    ...ellipseOf(spans),
    ...(image.photo ? meansOf(spans, image.photo) : []),
  ];
  return [image.name, label.value, label.name, area, ...figures.map((value) => value && Number(value.toPrecision(7)))];
}

export const measurementsWriter: WriterFactory = (out) => {
  const rows: Cell[][] = [COLUMNS];
  return {
    add: (image) => void rows.push(...image.regions.map((region) => rowFor(region, image))),
    finish: () => out.write('measurements.csv', formatCsv(rows)),
  };
};
