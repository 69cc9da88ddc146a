import { AROUND_PIXELS, ringsOf } from '../../solvers/segmentation/outlines.ts';
import { escapeXml, type WriterFactory } from './writer.ts';

export const svgWriter: WriterFactory = (out, _, { tolerance }) => ({
  add({ stem, width, height, regions }) {
    const paths = regions.map(({ label, pieces }) => {
      const rings = pieces.flatMap((piece) => ringsOf(piece, AROUND_PIXELS, tolerance));
      const outline = rings.map((ring) => `M${ring.join(' ')}Z`).join('');
      const title = `<title>${escapeXml(label.name)}</title>`;
      return `  <path id="label-${label.value}" fill="${label.colour}" fill-rule="evenodd" d="${outline}">${title}</path>\n`;
    });
    const canvas = `width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
    return out.write(
      `${stem}-outlines.svg`,
      `<svg xmlns="http://www.w3.org/2000/svg" ${canvas}>\n${paths.join('')}</svg>\n`,
    );
  },
});
