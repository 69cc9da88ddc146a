import { TOOLS } from '../tools/index.ts';
import type { Tool } from '../tools/tool.ts';
import { appCalls } from './app.ts';
import type { Call } from './call.ts';
import { exportCalls } from './export.ts';
import { libraryCalls } from './library.ts';

const SHELL_CALLS = { ...appCalls, ...libraryCalls, ...exportCalls };

type CallsOf<Declared extends Tool> = Awaited<ReturnType<Declared['inWindow']>>['calls'];

/** This is a union with a member for each call of each tool. */
type ToolCall<Declared = (typeof TOOLS)[number]> = Declared extends Tool
  ? {
      [Name in keyof CallsOf<Declared> & string]: {
        name: `${Declared['name']}.${Name}`;
        call: CallsOf<Declared>[Name];
      };
    }[keyof CallsOf<Declared> & string]
  : never;

export type Calls = typeof SHELL_CALLS & { [Each in ToolCall as Each['name']]: Each['call'] };

async function callsOf({ name: tool, inWindow }: Tool): Promise<[string, Call][]> {
  return Object.entries((await inWindow()).calls).map(([name, each]) => [`${tool}.${name}`, each]);
}

export const CALLS = { ...SHELL_CALLS, ...Object.fromEntries((await Promise.all(TOOLS.map(callsOf))).flat()) };
