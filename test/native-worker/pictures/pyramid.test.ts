import { expect, test } from 'vitest';
import { levelSize, paddedTileBox, topLevel } from '../../../native-worker/api/tiles.ts';
import { TilePyramid } from '../../../native-worker/pictures/pyramid.ts';
import { noise, pixelAt } from '../../support/rasters.ts';

const picture = noise({ width: 1031, height: 515 });

function tileAt(address) {
  const box = paddedTileBox(picture, address);
  return { ...box, channels: 4, data: new TilePyramid(picture).tile(address) };
}

test('a full-size tile is the picture itself, with a pixel of each neighbour', () => {
  const tile = tileAt({ level: 0, column: 1, row: 1 });
  expect(tile).toMatchObject({ x: 511, y: 511, width: 514, height: 4 });
  expect(pixelAt(tile, 0, 0)).toEqual([...pixelAt(picture, 511, 511), 255]);
  expect(pixelAt(tile, 513, 3)).toEqual([...pixelAt(picture, 1024, 514), 255]);
});

test('a coarser pixel is the mean of those that it covers, up to an odd edge', () => {
  const tile = tileAt({ level: 1, column: 1, row: 0 });
  const covered = [1026, 1027].flatMap((x) => [20, 21].map((y) => pixelAt(picture, x, y)[1]));
  expect(pixelAt(tile, 513 - tile.x, 10)[1]).toBe(Math.round(covered.reduce((a, b) => a + b) / 4));
  expect(pixelAt(tile, tile.width - 1, tile.height - 1)).toEqual([...pixelAt(picture, 1030, 514), 255]);
});

test.each([3, 4])('every pixel of a halved picture of %i channels is such a mean', (channels) => {
  const wide = noise({ width: 515, height: 3, channels });
  const tile = {
    width: 258,
    height: 2,
    channels: 4,
    data: new TilePyramid(wide).tile({ level: 1, column: 0, row: 0 }),
  };
  const meanAt = (x, y, channel) => {
    const covered = [0, 1, 2, 3].map((at) =>
      pixelAt(wide, Math.min(2 * x + (at & 1), 514), Math.min(2 * y + (at >> 1), 2)),
    );
    return Math.round(covered.reduce((sum, pixel) => sum + (pixel[channel] ?? 255), 0) / 4);
  };
  expect(tile.data).toEqual(tile.data.map((_, at) => meanAt((at >> 2) % 258, Math.floor(at / 4 / 258), at % 4)));
});

test('the top level is one tile, and there is none beyond it', () => {
  expect(levelSize(picture, topLevel(picture))).toEqual({ width: 258, height: 129 });
  expect(() => tileAt({ level: 3, column: 0, row: 0 })).toThrow('no such tile');
  expect(() => tileAt({ level: 0, column: 3, row: 0 })).toThrow('no such tile');
});
