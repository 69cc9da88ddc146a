import { floatAt, mirror, offset, setFloat, setFour } from './lanes';

/** A `Plane` of imaging/raster.ts: one channel of floats, row by row. */
@unmanaged
export class FloatPlane {
  data: usize;
  width: i32;
  height: i32;
}

/** A `Plane`, or a `CompactPlane` of 16-bit integers. */
@unmanaged
export class StoredPlane extends FloatPlane {
  /** This is zero for floats. */
  greyPerUnit: f32 = 0;
}

/** Gives the address of `count` floats of row y from column `left`, with mirrored borders. It may use `room` for them. */
export function readRow(plane: StoredPlane, y: i32, left: i32, count: i32, room: usize): usize {
  const width = plane.width;
  const unit = plane.greyPerUnit;
  const row = plane.data + <usize>(mirror(y, plane.height) * width) * (unit ? 2 : 4);
  if (left < 0 || left + count > width) {
    for (let x = 0; x < count; x++) {
      const column = mirror(left + x, width);
      setFloat(room, x, unit ? <f32>load<u16>(row + <usize>(2 * column)) * unit : floatAt(row, column));
    }
    return room;
  }
  if (!unit) return offset(row, left);
  for (let x = 0, at = row + <usize>(2 * left); x < count; x += 4, at += 8)
    setFour(room, x, f32x4.mul(f32x4.convert_i32x4_s(v128.load16x4_u(at)), f32x4.splat(unit)));
  return room;
}
