// The file that a user attaches to a report: versions, jobs and errors. It has file names, but no pictures.
import { join } from 'node:path';
import { app } from 'electron';
import log from 'electron-log/main.js';
import { CoalignError } from '../../native-worker/api/errors.ts';
import { describeComputer } from '../doctor/computer.ts';

export { log };

export const logFile = (): string => join(app.getPath('userData'), 'logs', 'coalign.log');

/** A failure that we did not expect gets its stack. */
export function logFailure(error: unknown): void {
  if (!(error instanceof CoalignError)) log.error(error);
  else if (error.kind !== 'cancelled') log.warn(error.message);
}

export function startLog(): void {
  log.transports.file.resolvePathFn = logFile;
  log.transports.console.level = 'error';
  log.errorHandler.startCatching();
  log.info(describeComputer().join('; '));
  app.on('child-process-gone', (_event, { name, type, reason, exitCode }) => {
    if (reason !== 'clean-exit') log.warn(`${name ?? type} ended: ${reason} (${exitCode})`);
  });
  app.on('render-process-gone', (_event, _contents, { reason }) => log.warn(`The window ended: ${reason}`));
}
