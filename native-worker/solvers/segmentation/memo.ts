import { Arena } from '../../parallel/index.ts';

/** Holds the last thing made, and its memory, until something with another key is asked for. */
export class Memo<Value> implements Disposable {
  private readonly arena = new Arena();
  private held?: { key: string; value: Value };

  get(key: unknown, make: (arena: Arena) => Value): Value {
    const text = JSON.stringify(key);
    if (this.held?.key === text) return this.held.value;
    this[Symbol.dispose]();
    const value = make(this.arena);
    this.held = { key: text, value };
    return value;
  }

  [Symbol.dispose](): void {
    this.held = undefined;
    this.arena[Symbol.dispose]();
  }
}
