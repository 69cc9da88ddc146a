import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import { SetupError } from '../../main/setup/shell.ts';
import { requirePrograms } from './system.ts';

export const hasDisplay = (): boolean =>
  process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

export const requireXvfb = (): void => requirePrograms({ Xvfb: 'xvfb' });

function startXvfb(): Promise<string> {
  requireXvfb();
  // The server picks a free display and writes its number to the pipe once it is ready.
  const args = ['-displayfd', '3', '-screen', '0', '1920x1200x24', '-nolisten', 'tcp'];
  const server = spawn('Xvfb', args, { stdio: ['ignore', 'ignore', 'ignore', 'pipe'] });
  process.once('exit', () => server.kill());
  return new Promise((resolve, reject) => {
    const pipe = server.stdio[3] as Readable;
    let number = '';
    pipe.on('data', (text) => {
      number += String(text);
      if (!number.endsWith('\n')) return;
      server.unref();
      pipe.destroy();
      resolve(`:${number.trim()}`);
    });
    server.once('error', reject);
    server.once('exit', () => reject(new SetupError('Xvfb, the virtual display, could not be started.')));
  });
}

let display: Promise<string> | undefined;

/** A value for DISPLAY: a virtual screen that lasts as long as this process. */
export const virtualDisplay = (): Promise<string> => (display ??= startXvfb());
