import { expect, it } from 'vitest';
import { boxesInForce } from '../../../../native-worker/tools/segment/api/segment.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { drawMarks } from '../../../../native-worker/solvers/segmentation/marks.ts';

const PATCH = { level: 0, x: 0, y: 0, width: 40, height: 30 };
const KINDS = ['stroke', 'brush', 'polygon'];

function distanceToSegment([x, y], [ax, ay], [bx, by]) {
  const along = Math.min(
    Math.max(((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2) || 0, 0),
    1,
  );
  return Math.hypot(x - ax - along * (bx - ax), y - ay - along * (by - ay));
}

function covers({ kind, points, radius }, [x, y]) {
  if (kind !== 'polygon')
    return points.some((to, index) => distanceToSegment([x, y], points[Math.max(index - 1, 0)], to) <= radius);
  const crossed = points.filter(([ax, ay], index) => {
    const [bx, by] = points[(index + 1) % points.length];
    return ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay);
  });
  return crossed.length % 2 === 1;
}

function drawn(patch, edits, kinds = KINDS) {
  const labels = new Uint8Array(patch.width * patch.height).fill(255);
  drawMarks(labels, patch, edits, kinds);
  return [...labels];
}

it('gives each pixel the label of the last mark on its centre, unless that is the eraser', () => {
  for (let seed = 0; seed < 60; seed++) {
    const random = new Random(seed);
    const edits = Array.from({ length: 6 }, (_, label) => {
      const kind = [...KINDS, 'eraser'][random.index(4)];
      const length = (kind === 'polygon' ? 3 : 1) + random.index(4);
      const points = Array.from({ length }, () => [random.uniform(-10, 50), random.uniform(-10, 40)]);
      return { kind, label, radius: random.uniform(0.5, 6), points };
    });
    const expected = Array.from({ length: 1200 }, (_, pixel) => {
      const last = edits.findLast((edit) => covers(edit, [pixel % 40, Math.floor(pixel / 40)]));
      return last && last.kind !== 'eraser' ? last.label : 255;
    });
    expect(drawn(PATCH, edits), `seed ${seed}`).toEqual(expected);
  }
});

it('keeps a hairline at a coarse level, and erases all of it with an eraser no wider', () => {
  const patch = { ...PATCH, level: 5 };
  const path = {
    radius: 0.5,
    points: [
      [100, 95.5],
      [900, 95.5],
    ],
  };
  const stroke = { kind: 'stroke', label: 1, ...path };
  expect(drawn(patch, [stroke]).filter((label) => label === 1).length).toBeGreaterThanOrEqual(25);
  expect(drawn(patch, [stroke, { kind: 'eraser', ...path }])).not.toContain(1);
  expect(drawn(patch, [stroke], ['brush'])).not.toContain(1);
});

it('lets a box replace one of its label in much the same place, and no other', () => {
  const at = (label, x) => ({ kind: 'box', label, box: { x, y: 0, width: 100, height: 100 } });
  expect(boxesInForce([at(1, 0), at(2, 0), at(1, 80), at(1, 10)])).toEqual([at(2, 0), at(1, 80), at(1, 10)]);
});
