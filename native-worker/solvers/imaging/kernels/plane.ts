/** A `Plane` of imaging/raster.ts: one channel of floats, row by row. */
@unmanaged
export class FloatPlane {
  data: usize;
  width: i32;
  height: i32;
}
