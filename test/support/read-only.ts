import { spawnSync } from 'node:child_process';
import { COALIGN } from './command.ts';

/** Root ignores the modes of files, so a program that must heed them is started behind these words, without that power. */
export const HEEDING_MODES =
  process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-dac_override'] : [];

export const canHeedModes = process.platform !== 'win32' && spawnSync('env', [...HEEDING_MODES, 'true']).status === 0;

export const coalignHeedingModes = (...args) =>
  spawnSync('env', [...HEEDING_MODES, process.execPath, COALIGN, ...args], { encoding: 'utf8' });

/** Makes a folder and all in it read-only, for as long as the result is in scope. */
export function readOnly(folder) {
  spawnSync('chmod', ['-R', 'a-w', folder]);
  return { [Symbol.dispose]: () => spawnSync('chmod', ['-R', 'u+w', folder]) };
}
