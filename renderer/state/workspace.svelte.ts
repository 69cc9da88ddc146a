import type { OpenProject } from '../../main/api/events.ts';
import { searchFor } from '../../main/api/library.ts';
import type { ImageInfo, Overview, SetInfo } from '../../main/projects/overview.ts';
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
  query = $state('');
  private readonly view: Record<string, unknown>;

  readonly set = $derived.by(() => {
    const { sets } = this.overview;
    return sets.find(({ id }) => id === this.view.set) ?? sets.at(0);
  });

  readonly image = $derived.by(() => {
    const { set } = this;
    return set?.images.find(({ id }) => id === this.view[`image/${set.id}`]) ?? set?.images.at(0);
  });

  private readonly search = $derived(this.query.trim() ? searchFor(this.query) : undefined);

  /** The photographs in the filmstrip. */
  readonly listed = $derived.by(() => (this.set ? this.foundIn(this.set) : []));

  constructor({ overview, view }: OpenProject) {
    this.overview = $state.raw(overview);
    this.view = $state(view);
  }

  /** Keeps the objects of sets and images that are as they were, so that what depends on them is left alone. */
  update(overview: Overview): void {
    const sets = overview.sets.map((set) => {
      const old = this.overview.sets.find(({ id }) => id === set.id);
      const known = Object.fromEntries(old?.images.map((image) => [image.id, image]) ?? []);
      return reuse(old, { ...set, images: set.images.map((image) => reuse(known[image.id], image)) });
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

  /** Like `remembered`, but each field can be assigned or bound on its own. */
  rememberedFields<Fields extends object>(key: string, defaults: Fields): Fields {
    const saved = this.remembered<Partial<Fields>>(key, {});
    return new Proxy(defaults, {
      get: (_, name) => saved.value[name as keyof Fields] ?? defaults[name as keyof Fields],
      set: (_, name, value) => Boolean((saved.value = { ...saved.value, [name]: value })),
    });
  }

  /** Remembers which of a tool's earlier results the user went back to; 0 follows the newest. */
  chosenResult(tool: string, setId: number): Remembered<number> {
    return this.remembered(`${tool}/result/${setId}`, 0);
  }

  /** Hands over to another tool, and to a photograph if one is given. */
  openTool(tool: string, setId: number, imageId?: number): void {
    if (imageId !== undefined) this.selectImage(imageId, setId);
    this.remember(`tool/${setId}`, tool);
  }

  /** Those that the search lets through. */
  foundIn(set: SetInfo): ImageInfo[] {
    return set.images.filter((image) => this.passes(image, set));
  }

  selectSet(setId: number): void {
    this.remember('set', setId);
  }

  selectImage(imageId: number, setId = this.set?.id): void {
    if (setId !== undefined && setId !== this.set?.id) this.selectSet(setId);
    this.remember(`image/${setId}`, imageId);
  }

  /** The photograph so many places on in the filmstrip, even from one that the search hides. */
  neighbour(offset: number): ImageInfo | undefined {
    const { set, image } = this;
    const images = set?.images.filter((each) => each === image || this.passes(each, set)) ?? [];
    return image && images[images.indexOf(image) + offset];
  }

  step(offset: number): void {
    const image = this.neighbour(offset);
    if (image) this.selectImage(image.id);
  }

  /** The tool's badges are known only for the set in view. */
  private passes(image: ImageInfo, set: SetInfo): boolean {
    return !this.search || this.search(image, set.name, set === this.set ? this.badgeOf?.(image)?.label : undefined);
  }

  private remember(key: string, value: unknown): void {
    this.view[key] = value;
    void call('view.save', { folder: this.overview.folder, key, value: $state.snapshot(value) });
  }
}
