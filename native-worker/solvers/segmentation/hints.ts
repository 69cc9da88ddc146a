// What the user has told the solver, as opposed to the exact marks that are painted over its answer.
import { area, intersect, padded, spanning, unite } from '../../api/boxes.ts';
import type { Box, Size } from '../../api/geometry.ts';
import { BACKGROUND, boxesInForce, type Edit } from '../../tools/segment/api/segment.ts';
import { UNLABELLED } from '../crf/refine/guess.ts';
import type { LabelMap } from '../imaging/resize.ts';
import { type LabelRun, runsOf } from './components.ts';
import { drawMarks } from './marks.ts';
import { type Patch, patchAt } from './pyramid.ts';

/** In shares of a box's mean side: how much of its surroundings is looked at, and the room around a stroke that leaves it. */
const [SURROUNDINGS, STROKE_ROOM] = [0.3, 0.12];

export interface LabelBox extends Box {
  label: number;
}

/** What is left of a box without another, as up to four boxes. */
export function subtract(box: Box, hole: Box): Box[] {
  const inner = intersect(box, hole);
  if (area(inner) === 0) return [box];
  const [right, bottom] = [inner.x + inner.width, inner.y + inner.height];
  return [
    { ...box, height: inner.y - box.y },
    { ...box, y: bottom, height: box.y + box.height - bottom },
    { ...inner, x: box.x, width: inner.x - box.x },
    { ...inner, x: right, width: box.x + box.width - right },
  ].filter((part) => area(part) > 0);
}

/** The pixels of a patch that a box of the photograph touches, counted from the patch's corner. */
export function boxIn(patch: Patch, box: Box): Box {
  const { x, y, width, height } = intersect(patchAt(patch.level, box), patch);
  return { x: x - patch.x, y: y - patch.y, width, height };
}

export function fillBox(bytes: Uint8Array, patch: Patch, box: Box, value: number): void {
  const { x, y, width, height } = boxIn(patch, box);
  for (let row = y; row < y + height; row++) bytes.fill(value, row * patch.width + x, row * patch.width + x + width);
}

/** Calls `visit` with the index, column and row of each pixel of the patch that a box of the photograph touches. */
export function forEachIn(patch: Patch, box: Box, visit: (pixel: number, x: number, y: number) => void): void {
  const { x: left, y: top, width, height } = boxIn(patch, box);
  for (let y = top; y < top + height; y++) for (let x = left; x < left + width; x++) visit(y * patch.width + x, x, y);
}

function clearLabel(labels: Uint8Array, first: number, count: number, label: number): void {
  for (let pixel = first; pixel < first + count; pixel++) if (labels[pixel] === label) labels[pixel] = BACKGROUND;
}

export class Hints {
  readonly whole: Box;
  readonly boxes: LabelBox[];
  /** Where the labels that have boxes may be: in them, and around any of their strokes that leave them. */
  readonly rooms: LabelBox[];
  /** Equal for edits that ask the same of the solver. */
  readonly key: string;
  private scribbled?: LabelRun[];

  /** `scribbles` are strokes as a label map of the photograph's size. Hints that correct a guess confine no label. */
  constructor(
    { width, height }: Size,
    private readonly edits: Edit[],
    private readonly scribbles?: LabelMap,
    private readonly correctsGuess = false,
  ) {
    this.whole = { x: 0, y: 0, width, height };
    const drawn = boxesInForce(edits).map(({ box, label }) => ({ ...intersect(box, this.whole), label }));
    this.boxes = drawn.filter((box) => area(box) > 0);
    this.rooms = [...this.boxes, ...edits.flatMap((edit) => this.roomFor(edit))];
    this.key = JSON.stringify(edits.filter(({ kind }) => kind !== 'brush' && kind !== 'polygon'));
  }

  /** Whether the label keeps to its rooms. */
  confines(label: number): boolean {
    return !this.correctsGuess && this.boxes.some((box) => box.label === label);
  }

  /** The part of the photograph worth solving: the surroundings of the boxes, if all labels keep to them. */
  get region(): Box {
    const roams = (edit: Edit): boolean =>
      edit.kind === 'stroke' && edit.label !== BACKGROUND && !this.confines(edit.label);
    if (this.boxes.length === 0 || this.correctsGuess || this.scribbles || this.edits.some(roams)) return this.whole;
    const surroundings = this.rooms.map((room) => padded(room, SURROUNDINGS * Math.sqrt(area(room))));
    return intersect(surroundings.reduce(unite), this.whole);
  }

  /** The label of the stroke on each pixel of the patch, or UNLABELLED. */
  seeds(patch: Patch): Uint8Array {
    const seeds = new Uint8Array(patch.width * patch.height).fill(UNLABELLED);
    this.draw(seeds, patch, ['stroke']);
    return seeds;
  }

  /** Paints the scribbles, and over them the marks of these kinds. A patch with scribbles is of the whole photograph. */
  draw(labels: Uint8Array, patch: Patch, kinds: Parameters<typeof drawMarks>[3]): void {
    const { level, width } = patch;
    this.scribbled ??= this.scribbles && runsOf(this.scribbles.data, this.scribbles);
    for (const { label, y, left, right } of this.scribbled ?? []) {
      const row = (y >> level) * width;
      if (label !== UNLABELLED) labels.fill(label, row + (left >> level), row + ((right - 1) >> level) + 1);
    }
    drawMarks(labels, patch, this.edits, kinds);
  }

  /** Takes back whatever a label has spilt from its rooms, by up to `margin` pixels, on its way to the full size. */
  trim({ width, data }: LabelMap, margin: number): void {
    for (const room of this.rooms.filter(({ label }) => this.confines(label))) {
      const spill = this.rooms
        .filter(({ label }) => label === room.label)
        .reduce(
          (parts, own) => parts.flatMap((part) => subtract(part, own)),
          [intersect(padded(room, margin), this.whole)],
        );
      for (const part of spill)
        for (let y = part.y; y < part.y + part.height; y++)
          clearLabel(data, y * width + part.x, part.width, room.label);
    }
  }

  private roomFor(edit: Edit): LabelBox[] {
    if (edit.kind !== 'stroke') return [];
    const own = this.boxes.filter(({ label }) => label === edit.label);
    const dots = edit.points.map(([x, y]) => spanning(x, y, x + 1, y + 1));
    const strays = dots.filter((dot) => own.every((box) => area(intersect(box, dot)) === 0));
    if (own.length === 0 || strays.length === 0) return [];
    const room = padded(dots.reduce(unite), edit.radius + STROKE_ROOM * Math.sqrt(area(own[0])));
    const inside = intersect(room, this.whole);
    return area(inside) > 0 ? [{ ...inside, label: edit.label }] : [];
  }
}
