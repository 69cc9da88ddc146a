const [FREE, HELD, CONTENDED] = [0, 1, 2];

/** Runs `work` while holding the mutex in `words[0]`. It is the three-state futex lock of Drepper's "Futexes are tricky". */
export function withLock<T>(words: Int32Array, work: () => T): T {
  if (Atomics.compareExchange(words, 0, FREE, HELD) !== FREE)
    while (Atomics.exchange(words, 0, CONTENDED) !== FREE) Atomics.wait(words, 0, CONTENDED);
  try {
    return work();
  } finally {
    if (Atomics.exchange(words, 0, FREE) === CONTENDED) Atomics.notify(words, 0, 1);
  }
}
