// The photographs that the samples are made from, which are in the folder named on the command line.
import { join } from 'node:path';
import { ROOT } from '../../main/setup/shell.ts';
import { decodeForDisplay } from '../../native-worker/io/images/decode.ts';
import { writeImage } from '../../native-worker/io/images/encode.ts';
import { OutputFolder } from '../../native-worker/io/files/output-folder.ts';
import type { Raster } from '../../native-worker/solvers/imaging/raster.ts';
import { Random } from '../../native-worker/solvers/random.ts';

const SOURCES = {
  coffee: { source: 'coffee.png', credit: 'Rachel Michetti, courtesy of Pikolo Espresso Bar', licence: 'CC0' },
  galaxies: { source: 'hubble_deep_field.jpg', credit: 'NASA, Hubble eXtreme Deep Field', licence: 'Public domain' },
  astronaut: { source: 'astronaut.png', credit: 'NASA, portrait of Eileen Collins', licence: 'Public domain' },
  rocket: { source: 'rocket.jpg', credit: 'SpaceX, Falcon 9 with DSCOVR', licence: 'Public domain' },
  coins: {
    source: 'coins.png',
    credit: 'Brooklyn Museum, coins from Pompeii',
    licence: 'No known copyright restrictions',
  },
  cat: { source: 'chelsea.png', credit: 'Stefan van der Walt', licence: 'CC0' },
  gravel: { source: 'gravel.png', credit: 'CC0Textures', licence: 'CC0' },
};
export type Subject = keyof typeof SOURCES;

const [sourceFolder] = process.argv.slice(2);
if (!sourceFolder) throw new Error("Name scikit-image's data folder, which is in Debian's python3-skimage.");
export const out = OutputFolder.private(join(ROOT, 'samples'));
export const random = new Random(1);

export const open = (subject: Subject): Promise<Raster<Uint8Array>> =>
  decodeForDisplay(join(sourceFolder, SOURCES[subject].source));

export function credited(subjects: Subject[], file: string) {
  const all = (field: 'credit' | 'licence'): string =>
    [...new Set(subjects.map((each) => SOURCES[each][field]))].join('; ');
  return { file, credit: all('credit'), licence: all('licence') };
}

export async function save(subjects: Subject[], file: string, raster: Raster, quality: number) {
  await writeImage(out, file, raster, { quality });
  return credited(subjects, file);
}
