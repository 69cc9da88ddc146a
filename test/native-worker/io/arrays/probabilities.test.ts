import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseNpy } from '../../../../native-worker/io/arrays/npy.ts';
import { readProbabilities } from '../../../../native-worker/io/arrays/probabilities.ts';
import { temporaryFolder } from '../../../support/files.ts';
import { npyBytes } from '../../../support/npy.ts';

async function read(bytes, size = { width: 3, height: 2 }) {
  const file = join(temporaryFolder(), 'scores.npy');
  writeFileSync(file, bytes);
  const { width, height, classes, data, strides } = await readProbabilities(file, size);
  const at = (pixel, own) =>
    data[(pixel % width) * strides.x + Math.floor(pixel / width) * strides.y + own * strides.class];
  return Array.from({ length: classes }, (_, own) =>
    Array.from({ length: width * height }, (_, pixel) => at(pixel, own)),
  );
}

const OBJECT = [0, 0.25, 0.5, 1, 0.75, 0.125];
const PLANES = [OBJECT.map((share) => 1 - share), OBJECT];
const LAST = OBJECT.flatMap((share) => [1 - share, share]);
const byColumns = (plane) => [0, 3, 1, 4, 2, 5].map((pixel) => plane[pixel]);

test.each([
  ['classes last', npyBytes(Float32Array.from(LAST), [2, 3, 2])],
  ['classes first', npyBytes(Float64Array.from(PLANES.flat()), [2, 2, 3], { type: '<f8' })],
  ['a batch of one', npyBytes(Float32Array.from(PLANES.flat()), [1, 2, 2, 3], { version: 2 })],
  ['Fortran order', npyBytes(Float32Array.from(PLANES.flatMap(byColumns)), [2, 3, 2], { fortran: true })],
  ['big-endian', npyBytes(Buffer.from(Float32Array.from(LAST).buffer).swap32(), [2, 3, 2], { type: '>f4' })],
  [
    'one class in half precision',
    npyBytes(Uint16Array.of(0, 0x3400, 0x3800, 0x3c00, 0x3a00, 0x3000), [2, 3], { type: '<f2' }),
  ],
])('reads %s', async (_, bytes) => expect(await read(bytes)).toEqual(PLANES));

test('bytes run to 255, and booleans to 1', async () => {
  expect((await read(npyBytes(Uint8Array.of(0, 255, 51, 0, 0, 0), [2, 3], { type: '|u1' })))[1][2]).toBeCloseTo(0.2);
  expect((await read(npyBytes(Uint8Array.of(0, 1, 1, 0, 0, 0), [2, 3], { type: '|b1' })))[1]).toEqual([
    0, 1, 1, 0, 0, 0,
  ]);
});

test('when every axis has one length, the classes are on the one that sums to one', async () => {
  const planes = [
    [1, 1, 0.75, 0],
    [0, 0, 0.25, 1],
  ];
  const last = planes[0].flatMap((share) => [share, 1 - share]);
  for (const values of [planes.flat(), last])
    expect(await read(npyBytes(Float32Array.from(values), [2, 2, 2]), { width: 2, height: 2 })).toEqual(planes);
});

test.each([
  [npyBytes(Float32Array.from(LAST).fill(NaN, 3, 4), [2, 3, 2]), /scores\.npy: it holds NaN; write 0/],
  [npyBytes(Uint16Array.of(0, 0, 0x7e00, 0, 0, 0), [2, 3], { type: '<f2' }), /holds NaN/],
  [npyBytes(Float32Array.from(LAST).fill(-2.5, 3, 4), [2, 3, 2]), /holds -2.5.*softmax/],
  [npyBytes(Float32Array.from(LAST).fill(Infinity, 3, 4), [2, 3, 2]), /holds Infinity/],
  [npyBytes(Float32Array.from(LAST), [3, 2, 2]), /shape is \(3, 2, 2\).*\(2, 3, classes\) or \(classes, 2, 3\)/],
  [npyBytes(new Float32Array(6 * 256), [2, 3, 256]), /256 classes/],
  [npyBytes(new BigInt64Array(6), [2, 3], { type: '<i8' }), /type i8; convert/],
  [npyBytes(new Uint8Array(48), [2, 3], { type: '|O' }), /type O; convert/],
  [npyBytes(Float32Array.from(LAST), [2, 3, 2]).subarray(0, 150), /incomplete/],
  [npyBytes(new Float32Array(1), [1e9, 1e9, 3]), /incomplete/],
  [Buffer.from('PK\x03\x04 an archive of arrays'), /not a \.npy file/],
])('says what is wrong with a bad array (%#)', (bytes, message) => expect(read(bytes)).rejects.toThrow(message));

test('reads what NumPy itself wrote', () => {
  // numpy.save(file, numpy.array([[0.5, 6e-8], [-2, 65504]], 'float16').T)
  const bytes = Buffer.from(
    'k05VTVBZAQB2AHsnZGVzY3InOiAnPGYyJywgJ2ZvcnRyYW5fb3JkZXInOiBUcnVlLCAnc2hhcGUnOiAoMiwgMiksIH0gICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgICAgIAoAOAEAAMD/ew==',
    'base64',
  );
  expect(parseNpy('own.npy', bytes)).toEqual({
    shape: [2, 2],
    strides: [1, 2],
    data: Float32Array.of(0.5, 2 ** -24, -2, 65504),
  });
});
