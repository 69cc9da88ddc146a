import type { OpenProject } from '../../main/api/events.ts';
import type { ImageInfo, Overview } from '../../main/projects/overview.ts';
import { Viewport } from '../viewer/viewport.svelte.ts';
import { call } from './bridge.ts';

/** A mark on a photograph in the filmstrip. */
export interface Badge {
  label: string;
  tone: 'good' | 'warn' | 'bad' | 'accent' | 'muted';
  /** A short figure after the label, such as a score. */
  figure?: string;
}

export interface Remembered<Value> {
  value: Value;
}

const reuse = <Value>(old: Value | undefined, fresh: Value): Value =>
  old && JSON.stringify(old) === JSON.stringify(fresh) ? old : fresh;

/** The open project as the window shows it. */
export class Workspace {
  overview: Overview;
  readonly viewport = new Viewport();
  /** Set by the tool in view. */
  badgeOf = $state<(image: ImageInfo) => Badge | undefined>();
  exporting = $state(false);
  private readonly view: Record<string, unknown>;

  readonly set = $derived.by(() => {
    const { sets } = this.overview;
    return sets.find(({ id }) => id === this.view.set) ?? sets.at(0);
  });

  readonly image = $derived.by(() => {
    const { set } = this;
    return set?.images.find(({ id }) => id === this.view[`image/${set.id}`]) ?? set?.images.at(0);
  });

  constructor({ overview, view }: OpenProject) {
    this.overview = $state.raw(overview);
    this.view = $state(view);
  }

  /** Keeps the objects of sets and images that are as they were, so that what depends on them is left alone. */
  update(overview: Overview): void {
    const sets = overview.sets.map((set) => {
      const old = this.overview.sets.find(({ id }) => id === set.id);
      return reuse(old, { ...set, images: set.images.map((image, index) => reuse(old?.images[index], image)) });
    });
    this.overview = { ...overview, sets };
  }

  /** A value that the project keeps across sessions. Assign to it whole: changes inside it are not saved. */
  remembered<Value>(key: string, initial: Value): Remembered<Value> {
    const read = (): Value => (this.view[key] as Value | undefined) ?? initial;
    const write = (value: Value): void => this.remember(key, value);
    return {
      get value() {
        return read();
      },
      set value(value) {
        write(value);
      },
    };
  }

  selectSet(setId: number): void {
    this.remember('set', setId);
  }

  selectImage(imageId: number, setId = this.set?.id): void {
    if (setId !== undefined && setId !== this.set?.id) this.selectSet(setId);
    this.remember(`image/${setId}`, imageId);
  }

  /** The photograph so many places on in the filmstrip. */
  neighbour(offset: number): ImageInfo | undefined {
    return this.image && this.set?.images[this.set.images.indexOf(this.image) + offset];
  }

  step(offset: number): void {
    const image = this.neighbour(offset);
    if (image) this.selectImage(image.id);
  }

  private remember(key: string, value: unknown): void {
    this.view[key] = value;
    void call('view.save', { folder: this.overview.folder, key, value: $state.snapshot(value) });
  }
}
