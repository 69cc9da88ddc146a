import { basename, dirname } from 'node:path';
import { decodeForDisplay } from '../io/images/decode.ts';
import { OutputFolder } from '../io/files/output-folder.ts';
import { sharp } from '../io/images/sharp.ts';

const LONGEST_SIDE = 384;

export async function writeThumbnail(file: string, target: string): Promise<void> {
  const { data, width, height, channels } = await decodeForDisplay(file, { longestSide: LONGEST_SIDE });
  const jpeg = await sharp(data, { raw: { width, height, channels: channels as 3 | 4 } })
    .flatten({ background: '#777' })
    .jpeg({ quality: 85 })
    .toBuffer();
  await OutputFolder.private(dirname(target)).write(basename(target), jpeg);
}
