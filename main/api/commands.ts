/** Keys are written as Electron's accelerators. The window handles them; the menus only show them. */
export interface CommandLabel {
  title: string;
  keys?: string[];
}

/** The commands that the native menus share with the window. */
export const COMMANDS = {
  newProject: { title: 'New Project…', keys: ['CmdOrCtrl+N'] },
  openProject: { title: 'Open Project…', keys: ['CmdOrCtrl+O'] },
  openSample: { title: 'Open the Sample Project' },
  closeProject: { title: 'Close Project', keys: ['CmdOrCtrl+W'] },
  addPhotos: { title: 'Add Photographs…', keys: ['CmdOrCtrl+I'] },
  addFolder: { title: 'Add Folder…', keys: ['CmdOrCtrl+Shift+I'] },
  relink: { title: 'Find Missing Originals…' },
  collect: { title: 'Collect Originals into Project' },
  export: { title: 'Export…', keys: ['CmdOrCtrl+E'] },
  undo: { title: 'Undo', keys: ['CmdOrCtrl+Z'] },
  redo: { title: 'Redo', keys: ['CmdOrCtrl+Shift+Z', 'CmdOrCtrl+Y'] },
  search: { title: 'Search Photographs', keys: ['CmdOrCtrl+F'] },
  removePhoto: { title: 'Remove Photograph', keys: ['CmdOrCtrl+Delete'] },
  undoRemoval: { title: 'Undo Removal', keys: ['CmdOrCtrl+Shift+T'] },
  purge: { title: 'Delete Removed Items for Good…' },
  previous: { title: 'Previous Photograph', keys: ['A', 'Up', 'Left'] },
  next: { title: 'Next Photograph', keys: ['D', 'Down', 'Right'] },
  fit: { title: 'Zoom to Fit', keys: ['CmdOrCtrl+0', 'F'] },
  actualSize: { title: 'Actual Size', keys: ['CmdOrCtrl+1', 'Z'] },
  zoomIn: { title: 'Zoom In', keys: ['CmdOrCtrl+=', '=', 'Plus'] },
  zoomOut: { title: 'Zoom Out', keys: ['CmdOrCtrl+-', '-'] },
  settings: { title: 'Settings…', keys: ['CmdOrCtrl+,'] },
  shortcuts: { title: 'Keyboard Shortcuts', keys: ['F1'] },
} satisfies Record<string, CommandLabel>;

export type CommandId = keyof typeof COMMANDS;
