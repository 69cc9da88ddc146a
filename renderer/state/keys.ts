const isMac = navigator.platform.startsWith('Mac');

const KEY_NAMES: Record<string, string> = { ' ': 'Space', '+': 'Plus', Escape: 'Esc' };

const PUNCTUATION: Record<string, string> = { BracketLeft: '[', BracketRight: ']', Comma: ',', Period: '.' };

/** What the key types. Where that is not ASCII, as on a Cyrillic or Greek layout, it is what the key's place types in English. */
function latinKey({ key, code }: KeyboardEvent): string {
  if (!/^[^ -~]$/u.test(key)) return key;
  return /^(?:Key|Digit)(.)$/.exec(code)?.[1] ?? PUNCTUATION[code] ?? key;
}

/** The keystroke as an accelerator, such as `CmdOrCtrl+Shift+Z`. */
export function acceleratorOf(event: KeyboardEvent, onMac = isMac): string {
  const key = latinKey(event);
  const name = KEY_NAMES[key] ?? key.replace(/^Arrow/, '');
  // Which symbols need Shift or AltGr depends on the keyboard, and Windows reports AltGr as Ctrl with Alt.
  const isSymbol = /^[^\p{L} ]$/u.test(key);
  const isAltGraph = isSymbol && event.getModifierState('AltGraph');
  const modifiers = [
    (onMac ? event.metaKey : event.ctrlKey && !isAltGraph) && 'CmdOrCtrl',
    event.altKey && !isAltGraph && 'Alt',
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
  const { target } = event;
  const key = latinKey(event);
  if ((event.ctrlKey || event.metaKey) && !event.getModifierState('AltGraph'))
    return isTyping(target) && /^([acvxyz]|Arrow.+|Backspace|Delete|Home|End)$/i.test(key);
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
