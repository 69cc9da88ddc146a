/** The value below which `share` of the values lie; NaN if there are none. */
export function quantile(values: number[], share: number): number {
  return new Float64Array(values).sort().at(Math.floor(share * (values.length - 1))) ?? NaN;
}

export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
