/** The bytes that numpy.save writes for an array whose elements are `data`. */
export function npyBytes(data, shape, { type = '<f4', fortran = false, version = 1 } = {}) {
  const axes = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const fields = `{'descr': '${type}', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${axes}), }`;
  const start = Buffer.alloc(version === 1 ? 10 : 12);
  start.write(`\x93NUMPY${String.fromCharCode(version)}`, 'latin1');
  start.writeUInt16LE(128 - start.length, 8);
  const header = Buffer.from(`${fields.padEnd(127 - start.length)}\n`);
  return Buffer.concat([start, header, Buffer.from(data.buffer, data.byteOffset, data.byteLength)]);
}
