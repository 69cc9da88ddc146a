import { availableParallelism } from 'node:os';
import { useThreads } from '../../native-worker/parallel/index.ts';

/** The shortest of several runs, in seconds: the others only add the machine's noise. */
export async function seconds(work, runs = 3) {
  let best = Infinity;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  return best;
}

export const rounded = (value, digits = 3) => Number(value.toPrecision(digits));

/** Table columns for the same work on one thread and on all. */
export async function oneThreadAgainstAll(work, runs = 3) {
  useThreads(1);
  const one = await seconds(work, runs);
  useThreads(availableParallelism());
  const all = await seconds(work, runs);
  return { '1 thread s': rounded(one), 'all threads s': rounded(all), 'speed-up': rounded(one / all) };
}

/** The most that this process has held so far. */
export const peakMegabytes = () => Math.round(process.resourceUsage().maxRSS / 1024);

/** For `node --import`: makes a process print its peak memory, in kilobytes, as it ends. */
export const REPORT_PEAK = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';
