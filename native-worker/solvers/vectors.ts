export const dot = (first: ArrayLike<number>, second: ArrayLike<number>, count = first.length): number => {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += first[i] * second[i];
  return sum;
};

export const plus = (first: number[], second: number[], gain = 1): number[] =>
  first.map((value, i) => value + gain * second[i]);
