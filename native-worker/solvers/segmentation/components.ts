import type { Size } from '../../api/geometry.ts';

export interface Component {
  label: number;
  /** Indices into the label map. */
  pixels: Int32Array;
}

/** The four-connected patches of one label each, leaving out those of the label `except`. */
export function componentsOf(labels: Uint8Array, { width }: Size, except: number): Component[] {
  const open = labels.slice();
  const queue = new Int32Array(labels.length);
  const components: Component[] = [];
  let end = 0;
  const take = (pixel: number, label: number): void => {
    if (open[pixel] !== label) return;
    open[pixel] = except;
    queue[end++] = pixel;
  };
  for (let first = 0; first < open.length; first++) {
    const label = open[first];
    if (label === except) continue;
    const start = end;
    take(first, label);
    for (let next = start; next < end; next++) {
      const pixel = queue[next];
      if (pixel % width > 0) take(pixel - 1, label);
      if (pixel % width < width - 1) take(pixel + 1, label);
      if (pixel >= width) take(pixel - width, label);
      if (pixel < open.length - width) take(pixel + width, label);
    }
    components.push({ label, pixels: queue.subarray(start, end) });
  }
  return components;
}
