import type { Progress } from '../../native-worker/api/operation.ts';
import type { Observer } from '../../native-worker/host/job.ts';

const CLEAR_LINE = '\r\x1b[K';
const BAR_WIDTH = 24;
/** A log gets a line this often, so a short run leaves none. */
const LOG_INTERVAL_MS = 5000;

const interactive = process.stderr.isTTY && process.env.TERM !== 'dumb';
let barShown = false;

/** File names may hold line breaks and terminal escapes. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (character) => JSON.stringify(character).slice(1, -1));

export function clearProgress(): void {
  if (barShown) process.stderr.write(CLEAR_LINE);
  barShown = false;
}

/** Prints one line on standard error. */
export function say(message: string): void {
  clearProgress();
  process.stderr.write(`coalign: ${printable(message)}\n`);
}

export const warn = (message: string): void => say(`warning: ${message}`);

const percent = (fraction: number): string => `${Math.floor(100 * fraction)}%`;

function drawBar({ stage, fraction }: Progress): void {
  const bar = '█'.repeat(Math.round(BAR_WIDTH * Math.max(fraction, 0))).padEnd(BAR_WIDTH, '░');
  const line = `${bar} ${percent(fraction).padStart(4)} ${printable(stage)}`;
  process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  barShown = true;
}

function occasionalLines(): (progress: Progress) => void {
  let last = performance.now();
  return ({ stage, fraction }) => {
    if (performance.now() - last < LOG_INTERVAL_MS) return;
    last = performance.now();
    say(`${percent(fraction)} ${stage}`);
  };
}

/** Shows progress on standard error: a bar on a terminal, and a line now and then in a log. */
export const progressDisplay = (): ((progress: Progress) => void) => (interactive ? drawBar : occasionalLines());

export const terminalObserver = (): Observer => ({ warning: warn, progress: progressDisplay() });
