import { EventEmitter } from 'node:events';
import { fileURLToPath } from 'node:url';
import { utilityProcess } from 'electron';
import type { Order } from '../../native-worker/host/protocol.ts';
import { log } from '../app/log.ts';
import { causeOfExit } from './crash.ts';
import type { EngineProcess } from './lane.ts';

const ENTRY = fileURLToPath(new URL('engine.js', import.meta.url));
/** Enough for a cause that is followed by a native stack trace. */
const KEPT_CHARACTERS = 20_000;
/** What a process printed last can arrive after the news of its end. */
const LAST_WORDS_MS = 100;

/** Starts a utility process that runs the engine. */
export function startEngine(name: string): EngineProcess {
  const child = utilityProcess.fork(ENTRY, [], { serviceName: `Coalign ${name}`, stdio: ['ignore', 'ignore', 'pipe'] });
  const events = new EventEmitter();
  let printed = '';
  let dismissed = false;
  child.stderr?.on('data', (text) => {
    printed = (printed + String(text)).slice(-KEPT_CHARACTERS);
    log.error(`Engine ${name}: ${String(text).trimEnd()}`);
  });
  child.on('message', (reply) => events.emit('message', reply));
  // Without a listener, a fatal error of V8 in the engine would be thrown here.
  child.on('error', (type, location) => (printed += `\nFatal: ${type} in ${location}\n`));
  // Before the process has spawned, killing it does nothing.
  child.on('spawn', () => dismissed && child.kill());
  child.on('exit', (code) => {
    if (dismissed) return;
    setTimeout(() => {
      const cause = causeOfExit(code, printed);
      log.error(`Engine ${name} stopped: ${cause}`);
      events.emit('exit', cause);
    }, LAST_WORDS_MS);
  });
  return Object.assign(events, {
    postMessage: (order: Order) => child.postMessage(order),
    kill() {
      dismissed = true;
      child.kill();
    },
  });
}
