// The only way in from the window: every message is checked for its sender, its name and its input.
import { ipcMain, type IpcMainInvokeEvent } from 'electron';
import { z } from 'zod';
import { CoalignError, toFailure } from '../../native-worker/api/errors.ts';
import { type CallOutcome, CHANNELS } from '../api/events.ts';
import { call, type Call, id } from '../calls/call.ts';
import { CALLS } from '../calls/index.ts';
import { logFailure } from './log.ts';
import { openPaths } from './opening.ts';
import type { Session } from './session.ts';

const calls = new Map<unknown, Call>(Object.entries(CALLS));

const drop = call(z.object({ paths: z.array(z.string()), setId: id.optional() }), ({ paths, setId }, session) =>
  openPaths(session, paths, setId),
);

export function openGateway(session: Session): void {
  async function answer(event: IpcMainInvokeEvent, target: Call | undefined, input: unknown): Promise<CallOutcome> {
    try {
      if (!session.window.isSenderOf(event)) throw new CoalignError('usage', 'The sender is not the window.');
      if (!target) throw new CoalignError('usage', 'There is no such call.');
      return { value: await target.handle(target.input.parse(input), session) };
    } catch (error) {
      logFailure(error);
      return { failure: toFailure(error) };
    }
  }

  ipcMain.handle(CHANNELS.call, (event, name, input) => answer(event, calls.get(name), input));
  ipcMain.handle(CHANNELS.drop, (event, input) => answer(event, drop, input));
}
