/** One channel of floats, row by row. */
@unmanaged
export class FloatPlane {
  data: usize;
  width: i32;
  height: i32;
}
