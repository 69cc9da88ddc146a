// Under an address-space limit the command starts again with the flag that it needs, since V8 takes flags only at launch.
import {
  addressLimit,
  AMPLE_ADDRESS_SPACE,
  describeAddressLimit,
  EXPLICIT_BOUNDS_FLAG,
} from '../../native-worker/parallel/address-space.ts';

/** With less, V8 aborts the process when a decoder or a thread starts. */
const LEAST_GIGABYTES = 4;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGUSR2', 'SIGXCPU'] as const;

const isTooTight = addressLimit < 0.9 * LEAST_GIGABYTES * 2 ** 30;

export const needsRelaunch = (): boolean =>
  isTooTight ||
  (addressLimit < AMPLE_ADDRESS_SPACE &&
    !process.versions.electron &&
    !process.execArgv.includes(EXPLICIT_BOUNDS_FLAG));

/** Runs the same command in a child, and ends as it does. */
export async function relaunch(): Promise<void> {
  if (isTooTight) {
    console.error(`coalign: ${describeAddressLimit()}, and Coalign needs at least ${LEAST_GIGABYTES} GB`);
    process.exitCode = 1;
    return;
  }
  const { spawn } = await import('node:child_process');
  const child = spawn(process.execPath, [...process.execArgv, EXPLICIT_BOUNDS_FLAG, ...process.argv.slice(1)], {
    stdio: 'inherit',
    // glibc would reserve 64 MB of addresses for each thread that allocates.
    env: { MALLOC_ARENA_MAX: '2', ...process.env },
  });
  const forward = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of SIGNALS) process.on(signal, forward);
  child.on('exit', (code, signal) => {
    for (const each of SIGNALS) process.off(each, forward);
    if (signal) process.kill(process.pid, signal);
    process.exitCode = code ?? 1;
  });
}
