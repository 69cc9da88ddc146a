// What the user has told the solver, as opposed to the exact marks that are painted over its answer.
import { area, contains, intersect, padded, spanning, unite } from '../../api/boxes.ts';
import type { Box, Size } from '../../api/geometry.ts';
import { BACKGROUND, boxesInForce, type Edit } from '../../tools/segment/api/segment.ts';
import { UNLABELLED } from '../crf/refine/guess.ts';
import type { LabelMap } from '../imaging/resize.ts';
import { drawMarks } from './marks.ts';
import { type Patch, patchAt } from './pyramid.ts';

/** In shares of a box's mean side: how much of its surroundings is looked at, and the room around a stroke that leaves it. */
const [SURROUNDINGS, STROKE_ROOM] = [0.3, 0.12];

export interface LabelBox extends Box {
  label: number;
}

const isInAny = (boxes: Box[], x: number, y: number): boolean => boxes.some((box) => contains(box, x, y));

/** Calls `visit` with the index, column and row of each pixel of the patch that a box of the photograph touches. */
export function forEachIn(patch: Patch, box: Box, visit: (pixel: number, x: number, y: number) => void): void {
  const inside = intersect(patchAt(patch.level, box), patch);
  const [left, top] = [inside.x - patch.x, inside.y - patch.y];
  for (let y = top; y < top + inside.height; y++)
    for (let x = left; x < left + inside.width; x++) visit(y * patch.width + x, x, y);
}

export class Hints {
  readonly whole: Box;
  readonly boxes: LabelBox[];
  /** Where the labels that have boxes may be: in them, and around any of their strokes that leave them. */
  readonly rooms: LabelBox[];
  /** Equal for edits that ask the same of the solver. */
  readonly key: string;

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
    const { width = 0, height = 0, data = [] } = this.scribbles ?? {};
    for (let y = 0, pixel = 0; y < height; y++)
      for (let x = 0; x < width; x++, pixel++)
        if (data[pixel] !== UNLABELLED) labels[(y >> patch.level) * patch.width + (x >> patch.level)] = data[pixel];
    drawMarks(labels, patch, this.edits, kinds);
  }

  /** Takes back whatever a label has spilt from its rooms, by up to `margin` pixels, on its way to the full size. */
  trim({ width, data }: LabelMap, margin: number): void {
    for (const room of this.rooms.filter(({ label }) => this.confines(label))) {
      const rooms = this.rooms.filter(({ label }) => label === room.label);
      const { x, y, width: across, height } = intersect(padded(room, margin), this.whole);
      const clear = (row: number, from: number, to: number): void => {
        for (let column = from; column < to; column++)
          if (data[row * width + column] === room.label && !isInAny(rooms, column, row))
            data[row * width + column] = BACKGROUND;
      };
      for (let row = y; row < y + height; row++) {
        const beside = contains(room, room.x, row);
        clear(row, x, room.x);
        clear(row, beside ? room.x + room.width : room.x, x + across);
      }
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
