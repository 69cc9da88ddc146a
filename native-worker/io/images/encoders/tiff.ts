// sharp can't give a TIFF EXIF or take one a band at a time, so this writes baseline TIFF itself: a strip per band.
import { kernels } from '../../../parallel/index.ts';
import type { Samples } from '../../../solvers/imaging/raster.ts';
import type { Sink } from '../../files/partial-file.ts';
import {
  BIG,
  CLASSIC,
  linkIn,
  pointer,
  shorts,
  TAG,
  text,
  tiffHeader,
  writeDirectory,
} from '../../metadata/tiff-directory.ts';
import { mapBands } from '../convert.ts';
import { bytesOf, type ImageStream } from '../image.ts';
import { compressBands, compressWhole } from './compress.ts';
import { describe, type Strips, type TiffCompression } from './tiff-layout.ts';

/** Floats are only copied, since the horizontal predictor is defined for integers. */
function predicted(image: ImageStream): AsyncIterable<Samples> {
  const { width, channels, depth } = image;
  const pixelBytes = (channels * depth) / 8;
  return mapBands(image, { depth, rowLength: width * channels }, (band, out, { rows }) => {
    if (depth === 32) out.set(band);
    else kernels.predictRows(band, rows, width * pixelBytes, pixelBytes, depth / 8, out);
  });
}

async function writeStrips(sink: Sink, image: ImageStream, compression: TiffCompression): Promise<Strips> {
  const strips = compression === 'none' ? image.bands : compressBands(predicted(image), compressWhole);
  const starts: number[] = [];
  const lengths: number[] = [];
  let writing = Promise.resolve();
  try {
    for await (const strip of strips) {
      await writing;
      starts.push(sink.length);
      lengths.push(strip.byteLength);
      // The next band is made while this one is written. A failure surfaces at the next await.
      (writing = sink.append(bytesOf(strip))).catch(() => undefined);
    }
  } finally {
    await writing;
  }
  await sink.append(new Uint8Array(sink.length % 2));
  return { starts, lengths };
}

/** Leaves room under 4 GiB for the directories, and for noise that compression enlarges. */
const MOST_CLASSIC_BYTES = 4.1e9;

/** An image for each page. A file too large for 32-bit offsets becomes a BigTIFF. */
export async function encodeTiff(
  sink: Sink,
  pages: (ImageStream & { name?: string })[],
  compression: TiffCompression,
): Promise<void> {
  const bytes = pages.reduce((sum, page) => sum + (page.width * page.height * page.channels * page.depth) / 8, 0);
  const flavour = bytes > MOST_CLASSIC_BYTES ? BIG : CLASSIC;
  await sink.append(tiffHeader(0, flavour));
  let link = flavour.word;
  for (const [index, page] of pages.entries()) {
    const directory = describe(page, compression, await writeStrips(sink, page, compression), flavour);
    if (page.name) directory.set(TAG.pageName, text(page.name)).set(TAG.pageNumber, shorts(index, pages.length));
    const start = sink.length;
    await sink.append(writeDirectory(directory, start, flavour));
    await sink.overwrite(link, pointer(start, flavour));
    link = start + linkIn(directory, flavour);
  }
}
