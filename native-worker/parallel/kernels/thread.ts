// Globals belong to an instance, and every thread has its own instance.
let threadIndex: i32 = 0;

export function setThreadIndex(index: i32): void {
  threadIndex = index;
}

/** This thread's part of a block made by `Arena.perThread(bytes)`. */
export function threadScratch(block: usize): usize {
  return block + 64 + <usize>threadIndex * <usize>load<u32>(block);
}
