import { call } from './bridge.ts';
import { notices, type ShownNotice } from './notices.svelte.ts';

/** Only the newest removal can be undone, so only its notice may offer to. */
let offer: ShownNotice | undefined;

export async function undoRemoval(): Promise<void> {
  if (offer) notices.dismiss(offer);
  notices.show({ tone: 'info', message: `Brought back ${await call('removals.undo')}.` });
}

/** Takes the call that removes something, which answers with what that was. */
export async function offerUndo(removal: Promise<string>): Promise<void> {
  const message = `Removed ${await removal}.`;
  if (offer) notices.dismiss(offer);
  offer = { tone: 'info', message, action: { label: 'Undo', run: undoRemoval } };
  notices.show(offer);
}
