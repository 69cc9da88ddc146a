/** JavaScript fills shared memory one element at a time, which is many times slower. */
export function clearBytes(begin: i32, end: i32, bytes: usize): void {
  memory.fill(bytes + <usize>begin, 0, <usize>(end - begin));
}
