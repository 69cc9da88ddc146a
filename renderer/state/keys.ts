const isMac = navigator.platform.startsWith('Mac');

const KEY_NAMES: Record<string, string> = { ' ': 'Space', '+': 'Plus', Escape: 'Esc' };

/** The keystroke as an accelerator, such as `CmdOrCtrl+Shift+Z`. */
export function acceleratorOf(event: KeyboardEvent): string {
  const name = KEY_NAMES[event.key] ?? event.key.replace(/^Arrow/, '');
  // Which symbols need Shift depends on the keyboard.
  const isSymbol = /^[^\p{L} ]$/u.test(event.key);
  const modifiers = [
    (isMac ? event.metaKey : event.ctrlKey) && 'CmdOrCtrl',
    event.altKey && 'Alt',
    event.shiftKey && !isSymbol && 'Shift',
  ];
  return [...modifiers.filter(Boolean), name.length === 1 ? name.toUpperCase() : name].join('+');
}

export const keyLabel = (accelerator: string): string =>
  accelerator.replace('Plus', '+').replace('CmdOrCtrl+', isMac ? '⌘' : 'Ctrl+');

/** A tooltip that teaches the shortcut. */
export const withKey = (title: string, key?: string): string => (key ? `${title} (${keyLabel(key)})` : title);

export const isTyping = (target: EventTarget | null): boolean =>
  target instanceof HTMLTextAreaElement ||
  (target instanceof HTMLInputElement && ['text', 'number', 'search'].includes(target.type));

/** Whether the focused control has its own use for the keystroke. */
export function belongsToControl(event: KeyboardEvent): boolean {
  const { target, key } = event;
  if (event.ctrlKey || event.metaKey) return isTyping(target) && /^[acvxyz]$|^Arrow|^Backspace$/i.test(key);
  if (/^F\d/.test(key)) return false;
  if (isTyping(target)) return true;
  if (target instanceof HTMLSelectElement || target instanceof HTMLInputElement) return /^Arrow|^Enter$|^ $/.test(key);
  return /^Enter$|^ $/.test(key) && target instanceof Element && target.matches('button, summary');
}

/** A control that was merely clicked gives up the focus, or it would keep Enter, Space and the arrows to itself. */
export function releaseClickedControl({ detail: clicks }: MouseEvent): void {
  const focused = document.activeElement;
  if (clicks === 0 || !(focused instanceof HTMLElement) || focused.closest('dialog')) return;
  if (focused.matches('button, summary, [type="checkbox"], [type="range"]')) focused.blur();
}
