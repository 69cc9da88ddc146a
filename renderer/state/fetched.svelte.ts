import { untrack } from 'svelte';

/** Holds the answer to a call, which is asked again whenever its key changes. An undefined key asks for nothing. */
export class Fetched<Key, Value> {
  /** This resolves once the latest request has ended, even if it failed. */
  settled = Promise.resolve();
  private readonly key = $derived.by(() => this.keyOf());
  private asked?: Key;
  private answer = $state.raw<{ key: Key; value: Value }>();

  constructor(
    private readonly keyOf: () => Key | undefined,
    private readonly ask: (key: Key) => Promise<Value>,
  ) {
    $effect(() => {
      this.asked = this.key;
      this.settled = new Promise((resolve) => void untrack(this.reload).finally(resolve));
    });
  }

  /** An old answer stays here until the new one has come, so that nothing blinks. */
  get latest(): Value | undefined {
    return this.answer?.value;
  }

  /** This is undefined until the answer for the present key has come. */
  get current(): Value | undefined {
    return this.answer?.key === this.key ? this.latest : undefined;
  }

  readonly reload = async (): Promise<void> => {
    const key = this.asked;
    const answer = key === undefined ? undefined : { key, value: await this.ask(key) };
    if (key === this.asked) this.answer = answer;
  };
}
