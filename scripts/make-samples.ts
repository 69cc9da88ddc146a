// Makes samples/ from the photographs in scikit-image: tsx scripts/make-samples.ts SKIMAGE_DATA_FOLDER
import { cups } from './samples/cups.ts';
import { portraits } from './samples/portraits.ts';
import { room } from './samples/room.ts';
import { scratched } from './samples/scratched.ts';
import { out } from './samples/sources.ts';
import { bracket, nightSky } from './samples/stacks.ts';
import { coinsToFind, coinsToMeasure, subjects } from './samples/subjects.ts';

const sets = [];
for (const make of [bracket, nightSky, subjects, coinsToFind, cups, coinsToMeasure, room, scratched, portraits])
  sets.push(await make());
await out.write('manifest.json', `${JSON.stringify({ version: 1, name: 'Sample photographs', sets }, null, 2)}\n`);
