// Coloured point clouds in the binary form of Stanford's polygon format.
import type { OutputFolder } from '../files/output-folder.ts';

export interface PointCloud {
  count: number;
  /** Three coordinates, and three bytes of colour, for each point. */
  positions: Float32Array;
  colours: Uint8Array;
}

const VERTEX_BYTES = 15;

export function writePly(out: OutputFolder, name: string, { count, positions, colours }: PointCloud): Promise<void> {
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    `element vertex ${count}`,
    ...['x', 'y', 'z'].map((axis) => `property float ${axis}`),
    ...['red', 'green', 'blue'].map((colour) => `property uchar ${colour}`),
    'end_header\n',
  ];
  const vertices = new DataView(new ArrayBuffer(VERTEX_BYTES * count));
  for (let point = 0; point < count; point++) {
    for (let part = 0; part < 3; part++) {
      vertices.setFloat32(VERTEX_BYTES * point + 4 * part, positions[3 * point + part], true);
      vertices.setUint8(VERTEX_BYTES * point + 12 + part, colours[3 * point + part]);
    }
  }
  return out.stream(name, async (sink) => {
    await sink.append(Buffer.from(header.join('\n')));
    await sink.append(new Uint8Array(vertices.buffer));
  });
}
