/** Keeps the earlier and later states of something that the project has no history of. */
export class UndoStack<State> {
  private past = $state.raw<State[]>([]);
  private future = $state.raw<State[]>([]);
  readonly canUndo = $derived(this.past.length > 0);
  readonly canRedo = $derived(this.future.length > 0);

  constructor(
    private readonly read: () => State,
    private readonly write: (state: State) => void,
  ) {}

  /** Begins a step: all changes until the next are undone together. */
  checkpoint(): void {
    [this.past, this.future] = [[...this.past, this.read()], []];
  }

  clear(): void {
    [this.past, this.future] = [[], []];
  }

  readonly undo = (): void => void ([this.past, this.future] = this.move(this.past, this.future));
  readonly redo = (): void => void ([this.future, this.past] = this.move(this.future, this.past));

  private move(from: State[], to: State[]): [State[], State[]] {
    if (from.length === 0) return [from, to];
    const left = this.read();
    this.write(from[from.length - 1]);
    return [from.slice(0, -1), [...to, left]];
  }
}
