/** A binary heap whose top is the item that comes `before` all others. */
export class Heap<Item> {
  readonly items: Item[] = [];

  constructor(
    private readonly before: (first: Item, second: Item) => boolean,
    private readonly tally: { swaps: number },
  ) {}

  get top(): Item | undefined {
    return this.items[0];
  }

  push(item: Item): void {
    const { items } = this;
    let place = items.length;
    for (; place > 0 && this.before(item, items[(place - 1) >> 1]); place = (place - 1) >> 1) {
      items[place] = items[(place - 1) >> 1];
      this.tally.swaps++;
    }
    items[place] = item;
  }

  pop(): void {
    const last = this.items.pop();
    if (last !== undefined && this.items.length > 0) this.replaceTop(last);
  }

  /** The item may be the top itself, after its key has changed. */
  replaceTop(item: Item): void {
    const { items } = this;
    let place = 0;
    for (let child = 1; child < items.length; child = 2 * place + 1) {
      if (child + 1 < items.length && this.before(items[child + 1], items[child])) child++;
      if (!this.before(items[child], item)) break;
      items[place] = items[child];
      place = child;
      this.tally.swaps++;
    }
    items[place] = item;
  }
}
