import { decodePhoto } from '../../native-worker/io/images/decode.ts';
import { Arena } from '../../native-worker/parallel/index.ts';
import { colourChannels, toPlane } from '../../native-worker/solvers/imaging/raster.ts';
import { sample } from '../support/command.ts';

/** The grey levels of --picture, or of a sample photograph, and how many channels were averaged. */
export async function greyPicture(file = sample('astronaut.jpg')) {
  using arena = new Arena();
  const photo = await decodePhoto(file);
  const { width, height, data } = toPlane(arena, photo);
  return { width, height, data: data.slice(), averaged: colourChannels(photo) };
}
