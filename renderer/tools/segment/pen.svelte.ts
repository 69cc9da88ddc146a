import { distance, type Point } from '../../../native-worker/api/geometry.ts';
import { BACKGROUND, type Edit } from '../../../native-worker/tools/segment/api/segment.ts';
import { boxBetween } from '../../viewer/boxes.ts';
import type { Drag, Pointer } from '../../viewer/layer.ts';
import type { Editor } from './editor.svelte.ts';

export type PenTool = Edit['kind'];

/** Diameters, in CSS pixels: zooming in makes the pen finer on the photograph. */
export const SIZES = { least: 1, initial: 12, most: 240 };
/** In CSS pixels: a smaller box is a slip, and a click this near a polygon's first corner closes it. */
const NEAR = 7;

const tidy = ([x, y]: Point): Point => [Math.round(x * 100) / 100, Math.round(y * 100) / 100];

/** Turns the pointer into edits. */
export class Pen {
  tool = $state<PenTool>('box');
  size = $state(SIZES.initial);
  /** The label last chosen, other than the background. */
  private foreground = $state(1);
  private onBackground = $state(false);
  /** What is being drawn. A polygon stays here from click to click. */
  sketch = $state.raw<Edit>();
  private beforeEraser: PenTool = 'stroke';
  /** A box hands over to strokes, and takes the pen back on the next blank photograph. */
  private lentByBox = false;

  constructor(private readonly editor: Editor) {}

  get label(): number {
    return this.onBackground ? BACKGROUND : this.subject;
  }

  set label(value: number) {
    this.onBackground = value === BACKGROUND;
    if (!this.onBackground) this.foreground = value;
  }

  /** The label that a box takes, even while the background is chosen. */
  get subject(): number {
    const values = this.editor.labels.map(({ value }) => value);
    return values.includes(this.foreground) ? this.foreground : (values[1] ?? 1);
  }

  get isRound(): boolean {
    return this.tool !== 'box' && this.tool !== 'polygon';
  }

  choose(tool: PenTool): void {
    if (this.tool !== 'eraser') this.beforeEraser = this.tool;
    this.tool = tool;
    this.lentByBox = false;
    this.sketch = undefined;
  }

  toggleEraser(): void {
    this.choose(this.tool === 'eraser' ? this.beforeEraser : 'eraser');
  }

  swap(): void {
    this.onBackground = !this.onBackground;
  }

  resize(steps: number): void {
    const size = Math.round(this.size * 1.25 ** steps + steps / 2);
    this.size = Math.min(Math.max(size === this.size ? size + steps : size, SIZES.least), SIZES.most);
  }

  /** Gets ready for a photograph that has just been opened, or emptied. */
  meet(isBlank: boolean): void {
    if (this.tool === 'box' && !isBlank) this.lend();
    else if (this.lentByBox && isBlank) this.choose('box');
  }

  readonly gesture = (start: Pointer): Drag => {
    // Alt draws with the other of the pair that X swaps.
    const label = this.onBackground === start.event.altKey ? this.subject : BACKGROUND;
    if (this.tool === 'box') return this.dragBox(start);
    if (this.tool === 'polygon') return { end: (end) => this.addCorner(end, label) };
    return this.dragPath(start, this.tool, label);
  };

  closePolygon(): void {
    if (this.sketch?.kind === 'polygon' && this.sketch.points.length >= 3) void this.commit();
  }

  dropCorner(): void {
    if (this.sketch?.kind !== 'polygon') return;
    const points = this.sketch.points.slice(0, -1);
    this.sketch = points.length > 0 ? { ...this.sketch, points } : undefined;
  }

  private lend(): void {
    this.choose('stroke');
    this.lentByBox = true;
  }

  private async commit(): Promise<void> {
    const { sketch } = this;
    this.sketch = undefined;
    if (sketch) await this.editor.add(sketch);
  }

  private dragBox(start: Pointer): Drag {
    const { image } = this.editor;
    const boxTo = ({ point }: Pointer) => ({
      kind: 'box' as const,
      label: this.subject,
      box: boxBetween(start.point, point, image),
    });
    this.sketch = boxTo(start);
    return {
      move: (pointer) => (this.sketch &&= boxTo(pointer)),
      end: (pointer) => {
        const drawn = boxTo(pointer);
        const isSlip = Math.min(drawn.box.width, drawn.box.height) * this.editor.workspace.viewport.scale < NEAR;
        this.sketch = this.sketch && !isSlip ? drawn : undefined;
        if (!this.sketch) return;
        void this.commit();
        this.lend();
      },
    };
  }

  private dragPath(start: Pointer, kind: 'stroke' | 'brush' | 'eraser', label: number): Drag {
    const { scale } = this.editor.workspace.viewport;
    const [radius] = tidy([Math.max(this.size / 2 / scale, 0.5), 0]);
    // A pen this fine could slip between the centres of pixels and mark none.
    const place = ({ point }: Pointer): Point =>
      radius < 1 ? [Math.round(point[0]), Math.round(point[1])] : tidy(point);
    const points = [place(start)];
    const path = (): Edit => (kind === 'eraser' ? { kind, radius, points } : { kind, label, radius, points });
    const extend = (pointer: Pointer, gap: number): void => {
      if (distance(place(pointer), points[points.length - 1]) * scale > gap) points.push(place(pointer));
      this.sketch &&= path();
    };
    this.sketch = path();
    return {
      move: (pointer) => extend(pointer, Math.max(2, this.size / 8)),
      end: (pointer) => {
        extend(pointer, 0);
        void this.commit();
      },
    };
  }

  private addCorner({ point, screen }: Pointer, label: number): void {
    const { viewport } = this.editor.workspace;
    const open = this.sketch?.kind === 'polygon' ? this.sketch : { kind: 'polygon' as const, label, points: [] };
    const isNear = (corner?: Point): boolean =>
      corner !== undefined && distance(viewport.toScreen(corner), screen) < NEAR / 2;
    const closes = open.points.length >= 3 && distance(viewport.toScreen(open.points[0]), screen) < NEAR;
    // The second click of a double click lands on the last corner.
    if (closes || isNear(open.points.at(-1))) this.closePolygon();
    else this.sketch = { ...open, points: [...open.points, tidy(point)] };
  }
}
