import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { expect, test, vi } from 'vitest';

test("the preload script needs nothing of Node's, which Electron 45 no longer lends it", () => {
  const options = { bundle: true, write: false, format: 'cjs', platform: 'node' } as const;
  const { outputFiles } = buildSync({ ...options, external: ['electron'], entryPoints: ['main/app/preload.ts'] });
  const page = {};
  const electron = {
    contextBridge: { exposeInMainWorld: (name, bridge) => (page[name] = bridge) },
    ipcRenderer: { invoke: vi.fn(), on: vi.fn() },
    webUtils: { getPathForFile: ({ name }) => `/${name}` },
  };
  const require = vi.fn(() => electron);
  runInNewContext(outputFiles[0].text, { require });
  page.coalign.listen(() => undefined);
  page.coalign.call('app.ready');
  page.coalign.drop([{ name: 'a.jpg' }], 1);
  expect(require.mock.calls).toEqual([['electron']]);
  expect(electron.ipcRenderer.invoke.mock.lastCall[1]).toEqual({ paths: ['/a.jpg'], setId: 1 });
});
