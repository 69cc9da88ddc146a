import { EventEmitter, once } from 'node:events';
import { expect, test, vi } from 'vitest';
import { causeOfExit } from '../../../main/engine/crash.ts';
import { startEngine } from '../../../main/engine/engine-process.ts';

const { fork, error } = vi.hoisted(() => ({ fork: vi.fn(), error: vi.fn() }));
vi.mock('electron', () => ({ utilityProcess: { fork } }));
vi.mock('../../../main/app/log.ts', () => ({ log: { error } }));

/** Like Electron's, it can't be killed before it has spawned. */
function utilityProcess() {
  const child = Object.assign(new EventEmitter(), { stderr: new EventEmitter(), spawned: false, killed: false });
  fork.mockReturnValueOnce(Object.assign(child, { kill: () => (child.killed = child.spawned) }));
  return child;
}

test('an engine that is killed before it has spawned dies when it does', () => {
  const child = utilityProcess();
  startEngine('jobs').kill();
  child.spawned = true;
  child.emit('spawn');
  expect(child.killed).toBe(true);
});

test('last words that arrive after the exit are the cause, in the message and in the log', async () => {
  const child = utilityProcess();
  const engine = startEngine('jobs');
  child.emit('exit', 133);
  child.stderr.emit('data', '\n#\n# Fatal error in , line 0\n# Check failed: v8_flags.wasm_inlining.\n#\n');
  expect(await once(engine, 'exit')).toEqual(['Check failed: v8_flags.wasm_inlining.']);
  expect(error).toHaveBeenLastCalledWith('Engine jobs stopped: Check failed: v8_flags.wasm_inlining.');
});

test.each([
  ['linux', 139, '', 'an invalid memory access (SIGSEGV)'],
  ['linux', 9, 'a warning\n', 'the system or another program killed it (SIGKILL)'],
  ['linux', 7, '', 'a bus error (SIGBUS)'],
  ['darwin', 10, '', 'a bus error (SIGBUS)'],
  ['darwin', 1, '', 'exit code 1'],
  ['win32', -1073741819, '', 'an invalid memory access (status 0xc0000005)'],
  ['win32', 9, '', 'status 0x9'],
  ['linux', 134, 'FATAL ERROR: Reached heap limit\n 1: 0xb8', 'Reached heap limit'],
  ['win32', 1, 'Fatal: Cannot find module\n  at load', 'Cannot find module'],
])('on %s, status %i after %j is %s', (platform, code, stderr, cause) => {
  expect(causeOfExit(code, stderr, platform)).toBe(cause);
});
