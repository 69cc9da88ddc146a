import { z } from 'zod';
import { preset } from '../api/presets.ts';
import { presetsFor, removePreset, savePreset } from '../tools/presets.ts';
import { call } from './call.ts';

const tool = z.string().regex(/^[a-z-]+$/);

/** What the export dialog does for every tool. The export itself is the tool's own call. */
export const exportCalls = {
  'export.presets': call(tool, (id, { project }) => presetsFor(project, id)),

  'export.savePreset': call(z.object({ tool, preset }), ({ tool, preset }, { project }) =>
    savePreset(project, tool, preset),
  ),

  'export.removePreset': call(z.object({ tool, name: z.string() }), ({ tool, name }, { project }) =>
    removePreset(project, tool, name),
  ),

  /** For the next export. */
  'export.usePattern': call(preset.shape.pattern, (pattern, session) => {
    session.exportPattern = pattern;
  }),
};
