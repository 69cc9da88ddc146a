// The pixel loops of a partition into regions. Labels and costs are 32-bit integers.
import { doubleAt, floatAt, intAt, setDouble, setInt } from '../../imaging/kernels/lanes';

/** Writes a byte for each pixel, which is 1 where it has either label. */
export function maskOfLabels(begin: i32, end: i32, labelling: usize, first: i32, second: i32, mask: usize): void {
  for (let pixel = begin; pixel < end; pixel++)
    store<bool>(mask + <usize>pixel, intAt(labelling, pixel) == first || intAt(labelling, pixel) == second);
}

/** Adds each pixel's cost to its label's total, which is a double. */
export function totalCostsByLabel(count: i32, costs: usize, labelling: usize, totals: usize): void {
  for (let pixel = 0; pixel < count; pixel++) {
    const label = intAt(labelling, pixel);
    setDouble(totals, label, doubleAt(totals, label) + intAt(costs, pixel));
  }
}

/** Numbers the labels from 0 in the order of their first pixels, writes what each was, and returns how many there are. */
export function renumberLabels(count: i32, labelling: usize, places: usize, used: usize): i32 {
  let found = 0;
  for (let pixel = 0; pixel < count; pixel++) {
    const label = intAt(labelling, pixel);
    if (!intAt(places, label)) {
      setInt(used, found++, label);
      setInt(places, label, found);
    }
    setInt(labelling, pixel, intAt(places, label) - 1);
  }
  return found;
}

/** Takes costs in nats, up to `most`, to the optimiser's integers. */
export function roundCosts(begin: i32, end: i32, nats: usize, most: f64, unit: f64, costs: usize): void {
  for (let pixel = begin; pixel < end; pixel++)
    setInt(costs, pixel, <i32>floor(unit * min<f64>(floatAt(nats, pixel), most) + 0.5));
}
