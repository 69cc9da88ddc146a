import fc from 'fast-check';
import { sharp } from '../../native-worker/io/images/sharp.ts';
import { paint, pixelAt } from './rasters.ts';

/** A label image from rows of digits, with a dot for the background. */
export function drawn(...rows) {
  const data = Uint8Array.from([...rows.join('')], (mark) => Number(mark) || 0);
  return { width: rows[0].length, height: rows.length, data };
}

/** Holes within holes, pieces that meet at corners, lone pixels, and labels on every border. */
export const TANGLE = drawn(
  '11111111..3.',
  '1.....11.3.3',
  '1.111.1.1.3.',
  '1.131.11...1',
  '1.111.1..33.',
  '1.....11.33.',
  '1111111.....',
  '..1....3...1',
);

/** Small label images of noise, in which every awkward shape soon turns up. */
export const labelImages = fc
  .tuple(fc.integer({ min: 1, max: 14 }), fc.integer({ min: 1, max: 14 }))
  .chain(([width, height]) =>
    fc
      .array(fc.constantFrom(0, 0, 1, 1, 1, 1, 3), { minLength: width * height, maxLength: width * height })
      .map((values) => ({ width, height, data: Uint8Array.from(values) })),
  );

const ZOOM = 9;

/** What librsvg makes of a drawing whose red is the label, at the centre of each pixel. */
export async function rasterised(svg) {
  const { data, info } = await sharp(Buffer.from(svg), { density: 72 * ZOOM })
    .raw()
    .toBuffer({ resolveWithObject: true });
  const size = { width: info.width / ZOOM, height: info.height / ZOOM, channels: 1 };
  const centre = (place) => ZOOM * place + (ZOOM >> 1);
  return paint(size, (x, y) => pixelAt({ ...info, data }, centre(x), centre(y))[0] / 255).data;
}

/** Polygons `{ label, points }`, filled by librsvg. With `outline`, the pixels that their sides pass through count too. */
export function filled({ width, height }, polygons, { outline = false } = {}) {
  const shapes = polygons.map(({ label, points }) => {
    const colour = `rgb(${label},0,0)`;
    return `<polygon points="${points.join(' ')}" fill="${colour}" stroke="${outline ? colour : 'none'}"/>`;
  });
  const style = 'stroke-width="0.5" stroke-linejoin="round" stroke-linecap="round"';
  return rasterised(
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" ${style}>${shapes.join('')}</svg>`,
  );
}
