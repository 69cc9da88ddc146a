import type { Point, Size } from '../../../native-worker/api/geometry.ts';
import type { ModelPreview } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
import { cornersIn, scanPolygon, triangleMap } from '../../../native-worker/tools/landmarks/api/mesh.ts';

/** How far along each mode, in standard deviations. */
export interface Amounts {
  shape: number[];
  appearance: number[];
}

/** Room round the mean for its modes to move in, as a share of its size. */
const MARGIN = 0.06;

function textureOf({ mean, appearanceModes }: ModelPreview, amounts: number[]): Float32Array {
  const texture = mean.slice();
  appearanceModes.forEach((mode, index) => {
    if (amounts[index] !== 0) for (let i = 0; i < texture.length; i++) texture[i] += amounts[index] * mode[i];
  });
  return texture;
}

/** The mesh's vertices on a canvas, with the mean shape filling it. */
function verticesOf({ vertices, shapeModes, size }: ModelPreview, amounts: number[], canvas: Size): Point[] {
  const scale = (1 - 2 * MARGIN) * Math.min(canvas.width / size.width, canvas.height / size.height);
  return vertices.map((at, vertex) => {
    const [x, y] = at.map((mean, axis) =>
      shapeModes.reduce((sum, mode, k) => sum + amounts[k] * mode[vertex][axis], mean),
    );
    return [scale * (x - size.width / 2) + canvas.width / 2, scale * (y - size.height / 2) + canvas.height / 2];
  });
}

/** Paints an instance of the model into RGBA pixels, interpolating linearly between those of the texture that exist. */
export function paintInstance(
  preview: ModelPreview,
  amounts: Amounts,
  canvas: Size & { data: Uint8ClampedArray },
): void {
  const texture = textureOf(preview, amounts.appearance);
  const vertices = verticesOf(preview, amounts.shape, canvas);
  const { width, height, data } = canvas;
  const paintPixel = (at: number, x: number, y: number): void => {
    let [red, green, blue, total] = [0, 0, 0, 0];
    for (let corner = 0; corner < 4; corner++) {
      const [column, row] = [Math.floor(x) + (corner & 1), Math.floor(y) + (corner >> 1)];
      const from = 3 * (row * preview.size.width + column);
      if (!Number.isFinite(texture[from])) continue;
      const weight = (1 - Math.abs(x - column)) * (1 - Math.abs(y - row));
      red += weight * texture[from];
      green += weight * texture[from + 1];
      blue += weight * texture[from + 2];
      total += weight;
    }
    data[at] = red / total;
    data[at + 1] = green / total;
    data[at + 2] = blue / total;
    data[at + 3] = 510 * total;
  };
  for (const triangle of preview.triangles) {
    const map = triangleMap(vertices, preview.vertices, triangle);
    scanPolygon(cornersIn(vertices, triangle), { x: 0, y: 0, width, height }, (y, left, right) => {
      for (let x = left; x < right; x++)
        paintPixel(4 * (y * width + x), map[0] * x + map[1] * y + map[2], map[3] * x + map[4] * y + map[5]);
    });
  }
}
