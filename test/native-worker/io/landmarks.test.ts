import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkShapes } from '../../../native-worker/io/landmarks/check.ts';
import { formatKeypoints } from '../../../native-worker/io/landmarks/coco.ts';
import { formatTable } from '../../../native-worker/io/landmarks/csv.ts';
import { gatherLandmarks, landmarkFilesIn, readEntries } from '../../../native-worker/io/landmarks/gather.ts';
import { formatPts } from '../../../native-worker/io/landmarks/pts.ts';
import { formatTps } from '../../../native-worker/io/landmarks/tps.ts';
import { temporaryFolder } from '../../support/files.ts';

function saved(name, content, folder = temporaryFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const POINTS = [[1.5, 2], [30, 4.25], null, [7, 80]];
const gather = async (file, photos = ['/photos/a.jpg'], settings = {}) =>
  (await gatherLandmarks([file], photos, { heightOf: () => 100, ...settings })).marked;

const TEXTS = {
  'a.pts': 'version: 1\nn_points:  4\n{\n1.5 2\n30 4.25\n-1 -1\n7 80\n}\n',
  'set.tps': 'LM=4\n1.5 97\n30 94.75\n-1.00000 -1.00000\n7 19\nIMAGE=C:\\Fish\\a.jpg\nID=0\nSCALE=0.01\n',
  'long.csv': 'file,point,x,y\na.jpg,1,1.5,2\na.jpg,4,7,80\na.jpg,2,30,4.25\n',
  'reversed.csv': 'y4,x4,y3,x3,y2,x2,y1,x1,file\n80,7,,,4.25,30,2,1.5,a.jpg\nMeasured twice\n',
  'wide.csv': 'image,x1,y1,x2,y2,x3,y3,x4,y4\na.jpg,1.5,2,30,4.25,NA,NA,7,80\n',
};

const SAVINGS = {
  plain: (text) => text,
  'Windows line ends and a byte-order mark': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  'old Mac line ends': (text) => text.replaceAll('\n', '\r'),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'blank lines and no last line end': (text) => `\n${text.replaceAll('\n', ' \n\n').trimEnd()}`,
  'decimal commas': (text) => text.replaceAll(',', ';').replace(/(\d)\.(\d)/g, '$1,$2'),
};

describe.each(Object.entries(TEXTS))('%s', (name, text) => {
  test.each(Object.entries(SAVINGS))('reads the same with %s', async (_, save) => {
    expect(await gather(saved(name, save(text)))).toMatchObject([{ file: '/photos/a.jpg', points: POINTS }]);
  });
});

test.each([
  ['a.pts', '', 'the file is empty'],
  ['a.pts', '1 2\n3 4\n', 'it is not a .pts file'],
  ['a.pts', 'n_points: 3\n{\n1 2\n3 4\n}', 'line 1: it declares 3 points, but 2 follow'],
  ['a.pts', '{\n1 2\n3 4\n', 'it is cut short'],
  ['a.pts', '{\n1 2\n3 four\n}', 'line 3: y is "four", which is not a number'],
  ['a.pts', '{\n1 2 3\n}', 'line 2: a point is two numbers'],
  ['a.pts', '{\n1 2e9\n}', 'line 2: the point is far outside'],
  ['a.tps', '1 2\n', 'line 1: a TPS file starts with LM='],
  ['a.tps', 'LM=3\n1 2\n3 4\nID=1', 'line 1: it declares 3 points, but 2 follow'],
  ['a.tps', 'LM=1\n1 2\n3 4\n', 'line 3: there are more points than were declared'],
  ['a.tps', 'LM3=1\n1 2 3\n', 'line 1: its landmarks are in three dimensions'],
  ['a.csv', 'x,y\n', 'it has a header, but no points'],
  ['a.csv', 'point,x,y\n1,2,3\n1,4,5', 'line 3: this point has been given already'],
  ['a.csv', 'x,y,hidden\n1,2,maybe', 'line 2: hidden is "maybe"'],
  ['a.csv', 'x,y\n1,\n', 'line 2: y is empty'],
  ['a.csv', 'point,x,y\n99999999,1,2', 'line 2: it has 99999999 points'],
  ['a.csv', 'point,x,y\n1,2,3\nTotal,2,3', 'line 3: it has no point number'],
  ['a.xml', '<points/>', 'landmarks are read from .pts, .tps and .csv files'],
])('%s holding %j is refused', async (name, text, cause) => {
  const file = saved(name, text);
  await expect(readEntries(file)).rejects.toThrow(`${file}: ${cause}`);
});

test('TPS curves follow the landmarks, and outlines are left out', async () => {
  const text = 'LM=1\n1 2\nCURVES=1\nPOINTS=2\n3 4\n5 6\nOUTLINES=1\nPOINTS=1\n9 9\nIMAGE=a.jpg';
  expect((await readEntries(saved('a.tps', text)))[0].points).toEqual([
    [1, 2],
    [3, 4],
    [5, 6],
  ]);
});

test('a name in an old code page finds its photograph, unless two would fit', async () => {
  const file = saved('set.tps', Buffer.from('LM=1\n1 2\nIMAGE=Blåbär.JPG\n', 'latin1'));
  expect(await gather(file, ['/p/other.jpg', '/p/blåbär.jpg'])).toMatchObject([{ file: '/p/blåbär.jpg' }]);
  const { warnings } = await gatherLandmarks([file], ['/p/blåbär.jpg', '/p/blöbär.jpg'], { heightOf: () => 9 });
  expect(warnings).toEqual([expect.stringContaining('several photographs')]);
});

test('photographs of one name in two folders each take the file beside them, and other tables are passed over', async () => {
  const home = temporaryFolder();
  const folders = ['left', 'right'].map((name) => join(home, name));
  const photos = folders.map((folder) => join(folder, '1.jpg'));
  folders.forEach((folder, x) => {
    mkdirSync(folder);
    saved('1.pts', formatPts({ points: [[x, 5]] }, 0), folder);
    saved('notes.csv', 'a,b', folder);
  });
  const sources = (await Promise.all(folders.map((folder) => landmarkFilesIn(folder, photos)))).flat();
  const { marked, warnings } = await gatherLandmarks(sources, photos, { heightOf: () => 9 });
  expect([marked.map(({ points }) => points[0][0]), warnings]).toEqual([[0, 1], []]);
});

describe('what is written', () => {
  const image = { name: '=a, b.jpg', size: { width: 50, height: 100 }, points: POINTS, hidden: [1] };
  const photos = ['/photos/=a, b.jpg'];

  test('is read back', async () => {
    expect(await gather(saved('t.csv', formatTable([image])), photos)).toMatchObject([
      { points: POINTS, hidden: [1, 2] },
    ]);
    expect(await gather(saved('t.tps', formatTps([image])), photos)).toMatchObject([{ points: POINTS.with(1, null) }]);
    expect(formatPts(image, 1)).toContain('2.5000 3.0000');
    expect(await gather(saved('a.pts', formatPts(image, 1)), undefined, { oneBased: true })).toMatchObject([
      { points: POINTS },
    ]);
  });

  test('as COCO keypoints is measured from the corner, with each point’s visibility', () => {
    const [annotation] = JSON.parse(formatKeypoints([image])).annotations;
    expect(annotation).toMatchObject({
      keypoints: [2, 2.5, 2, 30.5, 4.75, 1, 0, 0, 0, 7.5, 80.5, 2],
      num_keypoints: 3,
      bbox: [2, 2.5, 28.5, 78],
    });
  });
});

test('the file with the unusual number of points is the one that is blamed', () => {
  const marked = (name, points) => ({ file: `${name}.jpg`, source: `${name}.pts`, points, hidden: [] });
  expect(() => checkShapes([marked('a', [...POINTS, [9, 9]]), marked('b', POINTS), marked('c', POINTS)])).toThrow(
    'a.pts (for a.jpg): it has 5 points, but b.pts has 4',
  );
  expect(() =>
    checkShapes([
      marked('a', [
        [0.1, 0.2],
        [0.5, 0.5],
        [0.9, 0.1],
      ]),
    ]),
  ).toThrow('must be in pixels');
});
