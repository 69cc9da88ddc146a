import type { Point } from '../../../native-worker/api/geometry.ts';
import type { Edit } from '../../../native-worker/tools/segment/api/segment.ts';

type Context = CanvasRenderingContext2D;

const RIM = '#000a';

function trace(context: Context, points: Point[]): void {
  context.beginPath();
  context.moveTo(points[0][0] + 0.5, points[0][1] + 0.5);
  for (const [x, y] of points) context.lineTo(x + 0.5, y + 0.5);
  // A line of no length would not be drawn, even with round caps.
  if (points.length === 1) context.lineTo(points[0][0] + 0.51, points[0][1] + 0.5);
}

function line(context: Context, colour: string, width: number): void {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.stroke();
}

function rimmedLine(context: Context, colour: string, width: number, pixel: number): void {
  line(context, RIM, width + 2 * pixel);
  line(context, colour, width);
}

/** Draws an edit in the photograph's pixels, of which `pixel` make one on the screen. */
export function paintEdit(context: Context, edit: Edit, colour: string, pixel: number): void {
  context.save();
  context.lineCap = context.lineJoin = 'round';
  if (edit.kind === 'box') {
    context.beginPath();
    context.rect(edit.box.x, edit.box.y, edit.box.width, edit.box.height);
    context.setLineDash([6 * pixel, 6 * pixel]);
    rimmedLine(context, colour, 1.5 * pixel, pixel);
  } else if (edit.kind === 'polygon') {
    trace(context, edit.points);
    context.fillStyle = `${colour}40`;
    context.fill('evenodd');
    rimmedLine(context, colour, 1.5 * pixel, pixel);
    for (const corner of edit.points) {
      trace(context, [corner]);
      rimmedLine(context, '#fff', 6 * pixel, pixel);
    }
  } else {
    trace(context, edit.points);
    if (edit.kind === 'eraser') context.globalCompositeOperation = 'destination-out';
    if (edit.kind === 'stroke') rimmedLine(context, colour, 2 * edit.radius, pixel);
    else line(context, edit.kind === 'brush' ? `${colour}99` : '#000', 2 * edit.radius);
  }
  context.restore();
}
