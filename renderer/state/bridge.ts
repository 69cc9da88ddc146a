import type { z } from 'zod';
import type { Bridge, CallOutcome, Events } from '../../main/api/events.ts';
import type { Calls } from '../../main/calls/index.ts';
import { CoalignError } from '../../native-worker/api/errors.ts';

declare const coalign: Bridge;

type Input<Name extends keyof Calls> = z.input<Calls[Name]['input']>;
type Output<Name extends keyof Calls> = Awaited<ReturnType<Calls[Name]['handle']>>;

function unwrap(outcome: CallOutcome): unknown {
  if ('failure' in outcome) throw new CoalignError(outcome.failure.kind, outcome.failure.message);
  return outcome.value;
}

/**
 * Asks the main process. Pass `$state.snapshot` of any reactive input, since proxies can't be sent.
 * A failure that nobody catches is shown to the user, and a cancellation is dropped.
 */
export async function call<Name extends keyof Calls>(
  name: Name,
  ...[input]: undefined extends Input<Name> ? [Input<Name>?] : [Input<Name>]
): Promise<Output<Name>> {
  return unwrap(await coalign.call(name, input)) as Output<Name>;
}

export async function drop(files: File[], setId: number | undefined): Promise<void> {
  unwrap(await coalign.drop(files, setId));
}

export function listen(handlers: { [Name in keyof Events]: (payload: Events[Name]) => void }): void {
  coalign.listen((name, payload) => handlers[name](payload as never));
}

/** Shows a native menu at the pointer. */
export async function popUpMenu(items: { label: string; run: () => unknown }[]): Promise<void> {
  const labels = items.map(({ label }) => label);
  const chosen = await call('menu.popUp', labels);
  if (chosen !== undefined) await items[chosen].run();
}
