import { contextBridge, ipcRenderer, webUtils } from 'electron';
import { type Bridge, CHANNELS, type Events } from '../api/events.ts';

const bridge: Bridge = {
  call: (name, input) => ipcRenderer.invoke(CHANNELS.call, name, input),
  drop(files, setId) {
    const paths = files.map((file) => webUtils.getPathForFile(file)).filter(Boolean);
    return ipcRenderer.invoke(CHANNELS.drop, { paths, setId });
  },
  listen(listener) {
    ipcRenderer.on(CHANNELS.event, (_event, name: keyof Events, payload) => listener(name, payload));
  },
};

contextBridge.exposeInMainWorld('coalign', bridge);
