/** The struct at `index` in a row that `Arena.struct` made. Each is padded to 8 bytes. */
export function nth<T>(first: T, index: i32): T {
  return changetype<T>(changetype<usize>(first) + <usize>index * ((offsetof<T>() + 7) & ~7));
}
