// What differs between systems and between versions of Electron, with Electron itself stood in for.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { dialog } from 'electron';
import { expect, test, vi } from 'vitest';
import { choosePaths, choosePhotos, chooseProject } from '../../../main/app/dialogs.ts';
import { menuTemplate } from '../../../main/app/menu.ts';
import { Preferences } from '../../../main/app/preferences.ts';
import { temporaryFolder } from '../../support/files.ts';

vi.mock('electron', () => ({ app: { name: 'Coalign', isPackaged: true }, dialog: { showOpenDialog: vi.fn() } }));
vi.mock('electron-log/main.js', () => ({ default: console }));

const sessionIn = (home) => ({ window: {}, preferences: new Preferences(join(home, 'preferences.json')) });

/** The options of the dialog that `choose` opens, in which the user picks `path`. */
async function shown(choose, path) {
  const showOpenDialog = dialog.showOpenDialog;
  showOpenDialog.mockResolvedValue({ canceled: false, filePaths: [path] });
  await choose();
  return showOpenDialog.mock.lastCall[1];
}

test.each([
  ['darwin', ['openFile', 'openDirectory']],
  ['win32', ['openDirectory']],
  ['linux', ['openDirectory']],
] as const)('on %s a project is chosen with %j', async (platform, properties) => {
  const session = sessionIn(temporaryFolder());
  expect(await shown(() => chooseProject(session, platform), '/a/Trip.coalign')).toMatchObject({ properties });
});

test('each dialog opens where it last led, or where any did, even after a restart', async () => {
  const home = temporaryFolder();
  const [card, tables] = ['card', 'tables'].map((name) => join(home, name));
  for (const folder of [card, tables]) mkdirSync(folder);
  const addPhotos = () => shown(() => choosePhotos(sessionIn(home)), join(card, 'a.jpg'));
  const addPoints = () => shown(() => choosePaths(sessionIn(home), { title: 'Points' }), join(tables, 'a.csv'));

  expect(await addPhotos()).not.toHaveProperty('defaultPath');
  expect((await addPoints()).defaultPath).toBe(card);
  expect((await addPhotos()).defaultPath).toBe(card);
  expect((await addPoints()).defaultPath).toBe(tables);
  rmSync(card, { recursive: true });
  expect((await addPhotos()).defaultPath).toBe(tables);
});

const menusOn = (platform) => menuTemplate(sessionIn(temporaryFolder()), platform);
const nameOf = ({ id, label, role }) => id ?? label ?? role;
const homesOf = (menus, name) =>
  menus.filter(({ submenu }) => submenu?.some((item) => nameOf(item) === name)).map(nameOf);

test.each([
  ['darwin', ['Coalign', '&File', '&Edit', '&View', 'windowMenu', '&Help'], ['Coalign', 'Coalign', 'Coalign']],
  ['win32', ['&File', '&Edit', '&View', '&Help'], ['&Edit', '&Help', '&File']],
  ['linux', ['&File', '&Edit', '&View', '&Help'], ['&Edit', '&Help', '&File']],
])('the menus on %s follow its custom', (platform, names, homes) => {
  const menus = menusOn(platform);
  expect(menus.map(nameOf)).toEqual(names);
  expect(['settings', 'about', 'quit'].flatMap((name) => homesOf(menus, name))).toEqual(homes);
});

test('the menus on macOS take no key from a text field', () => {
  const keysOn = (platform) => {
    const items = menusOn(platform).flatMap(({ submenu }) => submenu ?? []);
    return ['next', 'removePhoto', 'export'].map((id) => items.find((item) => item.id === id).accelerator);
  };
  expect(keysOn('darwin')).toEqual([undefined, undefined, 'CmdOrCtrl+E']);
  expect(keysOn('win32')).toEqual(['D', expect.stringMatching(/Delete$/), 'CmdOrCtrl+E']);
});
