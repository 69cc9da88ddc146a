/**
 * How a solver reports its progress, from 0 to 1. The call throws once the job is cancelled,
 * so a solver makes it at least a few times a second.
 */
export type Monitor = (fraction: number) => void;

export const unmonitored: Monitor = () => undefined;

/** A monitor for the step that takes the work from `from` to `to`. */
export function during(monitor: Monitor, from: number, to: number): Monitor {
  return (fraction) => monitor(from + (to - from) * fraction);
}
