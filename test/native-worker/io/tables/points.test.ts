import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { MATCH_COLUMNS, POINT_COLUMNS, readPoints } from '../../../../native-worker/io/tables/points.ts';
import { temporaryFolder } from '../../../support/files.ts';

function read(content, columns = POINT_COLUMNS) {
  const file = join(temporaryFolder(), 'points.csv');
  writeFileSync(file, content);
  return readPoints(file, columns);
}

const PLAIN = 'x,y\n1.5,-2\n1234.25,0.004\n';

test.each(
  Object.entries({
    plain: PLAIN,
    'a byte-order mark': `\ufeff${PLAIN}`,
    'UTF-16': Buffer.from(`\ufeff${PLAIN}`, 'utf16le'),
    'big-endian UTF-16': Buffer.from(`\ufeff${PLAIN}`, 'utf16le').swap16(),
    'a title in a Windows code page': Buffer.from(`Größe in µm\n${PLAIN}`, 'latin1'),
    'Windows line ends': PLAIN.replaceAll('\n', '\r\n'),
    'old Mac line ends': PLAIN.replaceAll('\n', '\r'),
    tabs: PLAIN.replaceAll(',', '\t'),
    'spaces, as NumPy writes': '# x y\n1.5e+00  -2.0e+00\n1.23425e+03 4.0e-03\n',
    'semicolons and decimal commas': 'x;y\n1,5;-2\n1234,25;0,004\n',
    "Excel's separator line": 'sep=;\nx;y\n1.5;-2\n1234.25;0.004',
    'quoted decimal commas': '"x","y"\n"1,5","-2"\n"1234,25","0,004"\n',
    'grouped thousands': 'x;y\n1,5;-2\n1.234,25;0,004\n',
    'typographic spaces and signs': 'x;y\n1,5;−2\n1\u202f234,25;0,004\n',
    'capitals, units and padding': ' X (px) , Y (px) \n 1.5 , -2 \n1234.25, .004\n',
    'a title above the header': `Table of x and y,\n"Measured 3 May, by ""hand""",\n,\n${PLAIN}`,
    'empty rows and columns': ',x,y,\n\n,1.5,-2,\n,,,\n,1234.25,0.004,\n\n',
    'other columns, in any order': 'note,y,x\n"two\nlines",-2,1.5\n,0.004,1234.25\n',
    'no header': '1.5,-2\n1234.25,0.004\n',
    'no header, with decimal commas': '1,5;-2\n1234,25;0,004\n',
  }),
)('a file reads the same with %s', async (_, content) => {
  expect(await read(content)).toEqual([
    [1.5, -2],
    [1234.25, 0.004],
  ]);
});

test.each([
  ['', 'the file is empty'],
  ['PK\x03\x04\x14\0\0\0', 'it is not text'],
  ['\nwidth,height\n1,2\n', 'line 2: no header here or below names the columns x, y'],
  ['x1,y1,x2,y2\n1,2,3,4\n', 'line 1: it has x1, y1, x2, y2, but this model needs x, y'],
  ['x,y,X\n1,2,3\n', 'line 1: two columns are called x'],
  ['Title\nx,y\n1,2\n\n3,abc\n', 'line 5: y is "abc", which is not a number'],
  ['x,y\n1,2\n3\n', 'line 3: y is empty'],
  ['x,y\n1,2\n#N/A,#N/A\n', 'line 3: x is "#N/A", which is not a number'],
  ['x,y\n1,2\n0x10,3\n', 'line 3: x is "0x10", which is not a number'],
  ['x,y\n1e999,2\n', 'line 2: x is "1e999", which is too large'],
  ['x,y\n1,5,2,5\n', 'line 2: it has 4 values for 2 columns; with decimal commas'],
  ['x;y\n1,5;2\n2.5;3\n', 'line 3: x is "2.5", with a decimal point where other numbers have a comma'],
  ['x;y\n987;2\n1.234;3\n', 'line 3: x is "1.234", whose point may mark decimals or thousands'],
  ['x,y\n1,2\n"3,4\n5,6\n', 'line 3: a quotation mark is not closed'],
])('%j is refused with its cause', async (content, message) => {
  await expect(read(content)).rejects.toThrow(`points.csv: ${message}`);
});

test('matches are read by the names of their columns', async () => {
  expect(await read('X_2;Y_2;label;X_1;Y_1\n3;4;a;1;2\n', MATCH_COLUMNS)).toEqual([[1, 2, 3, 4]]);
});
