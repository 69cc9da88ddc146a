// COCO's run lengths: down each column from the left, alternately outside and inside the mask, starting outside.
import type { Size } from '../../api/geometry.ts';
import type { PixelSpan } from '../../solvers/segmentation/pieces.ts';

/** A column enters or leaves the mask wherever the outline runs across it. `spans` are those of whole pieces. */
export function countsOf(spans: PixelSpan[], { width, height }: Size): number[] {
  const crossings: number[] = [];
  for (const { leftEdge, rightEdge } of spans) {
    for (const { x, endY, next } of [leftEdge, rightEdge])
      for (let column = Math.min(x, next.x); column < Math.max(x, next.x); column++)
        crossings.push(column * height + endY);
  }
  const changes: number[] = [];
  // The foot of one column is the head of the next, so a run may go straight on.
  for (const place of Uint32Array.from(crossings).sort()) {
    if (changes.at(-1) === place) changes.pop();
    else changes.push(place);
  }
  if (changes.at(-1) !== width * height) changes.push(width * height);
  return changes.map((place, index) => place - (changes[index - 1] ?? 0));
}

const FIRST_CHARACTER = 48;
const [DIGIT, MORE] = [32, 32];

/** From the fourth on, a count is stored as its difference from the last of its kind. */
const baseOf = (counts: number[], index: number): number => (index > 2 ? counts[index - 2] : 0);

/** Signed numbers in base 32, lowest digit first, with a flag on every digit but the last. */
export function packCounts(counts: number[]): string {
  let text = '';
  counts.forEach((count, index) => {
    let rest = count - baseOf(counts, index);
    for (; rest < -DIGIT / 2 || rest >= DIGIT / 2; rest >>= 5)
      text += String.fromCharCode(FIRST_CHARACTER + MORE + (rest & (DIGIT - 1)));
    text += String.fromCharCode(FIRST_CHARACTER + (rest & (DIGIT - 1)));
  });
  return text;
}

/** Undefined for text that is not packed counts. */
export function unpackCounts(text: string): number[] | undefined {
  if (/[^0-o]|[P-o]$|[P-o]{7}/.test(text)) return undefined;
  const counts: number[] = [];
  let [value, unit] = [0, 1];
  for (const character of text) {
    const code = character.charCodeAt(0) - FIRST_CHARACTER;
    if (code >= MORE) {
      [value, unit] = [value + (code - MORE) * unit, unit * DIGIT];
    } else {
      counts.push(value + (code < DIGIT / 2 ? code : code - DIGIT) * unit + baseOf(counts, counts.length));
      [value, unit] = [0, 1];
    }
  }
  return counts;
}

export function paintCounts(
  counts: number[],
  { width, height, data }: Size & { data: Uint8Array },
  label: number,
): void {
  let place = 0;
  counts.forEach((count, index) => {
    if (index % 2 === 1)
      for (let at = place; at < place + count; at++) data[(at % height) * width + Math.floor(at / height)] = label;
    place += count;
  });
}
