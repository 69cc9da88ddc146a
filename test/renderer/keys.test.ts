import { expect, test, vi } from 'vitest';

class Input {
  type = 'search';
}
vi.stubGlobal('navigator', { platform: 'Linux' });
vi.stubGlobal('HTMLInputElement', Input);
for (const name of ['HTMLTextAreaElement', 'HTMLSelectElement', 'Element'])
  vi.stubGlobal(name, class extends EventTarget {});
const { acceleratorOf, belongsToControl } = await import('../../renderer/state/keys.ts');

const press = (key, code, held = {}) => ({ key, code, getModifierState: (name) => !!held[name], ...held });

test.each([
  ['Russian', press('в', 'KeyD'), 'D'],
  ['Russian', press('Я', 'KeyZ', { ctrlKey: true, shiftKey: true }), 'CmdOrCtrl+Shift+Z'],
  ['Russian', press('х', 'BracketLeft'), '['],
  ['Greek', press('φ', 'KeyF'), 'F'],
  ['French', press('a', 'KeyQ'), 'A'],
  ['French', press('à', 'Digit0', { ctrlKey: true }), 'CmdOrCtrl+0'],
  ['German', press('[', 'Digit8', { ctrlKey: true, altKey: true, AltGraph: true }), '['],
  ['English', press('+', 'Equal', { shiftKey: true }), 'Plus'],
  ['English', press('ArrowUp', 'ArrowUp'), 'Up'],
])('a shortcut works on a %s layout', (_layout, event, accelerator) => {
  expect(acceleratorOf(event)).toBe(accelerator);
});

test('Command takes the place of Ctrl on macOS alone', () => {
  const event = press('z', 'KeyZ', { metaKey: true });
  expect([acceleratorOf(event, true), acceleratorOf(event, false)]).toEqual(['CmdOrCtrl+Z', 'Z']);
});

test('a text field keeps its editing keys on any layout, and no others', () => {
  const kept = (key, code, held = {}) =>
    belongsToControl(press(key, code, { ctrlKey: true, target: new Input(), ...held }));
  expect([kept('Delete', 'Delete'), kept('я', 'KeyZ'), kept('[', 'Digit8', { AltGraph: true })]).not.toContain(false);
  expect(kept('e', 'KeyE')).toBe(false);
});
