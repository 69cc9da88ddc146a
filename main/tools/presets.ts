import { Presets } from '../../db/presets.ts';
import { CoalignError } from '../../native-worker/api/errors.ts';
import { DEFAULT_PATTERN } from '../api/name-patterns.ts';
import { preset, type Preset } from '../api/presets.ts';
import type { Project } from '../projects/project.ts';
import { toolNamed } from './index.ts';

/** So that pascal-voc on the command line is Pascal VOC. */
const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]+/g, '-');

const named = (presets: Preset[], name: string): Preset | undefined =>
  presets.find((each) => plain(each.name) === plain(name));

export function builtInPresets(tool: string): Preset[] {
  const presets = Object.entries({ Default: {}, ...toolNamed(tool)?.presets });
  return presets.map(([name, options]) => ({ name, options, pattern: DEFAULT_PATTERN, builtIn: true }));
}

/** The built-in presets come before the project's own. */
export const presetsFor = (project: Project, tool: string): Preset[] => [
  ...builtInPresets(tool),
  ...new Presets(project.db).of(tool).flatMap((stored) => preset.safeParse(stored).data ?? []),
];

export function presetNamed(project: Project, tool: string, name: string): Preset {
  const all = presetsFor(project, tool);
  const found = named(all, name);
  if (found) return found;
  const names = all.map((each) => each.name).join(', ');
  throw new CoalignError('usage', `there is no preset "${name}"; those of ${tool} are: ${names}`);
}

/** Replaces the project's own of that name. */
export function savePreset(project: Project, tool: string, saved: Preset): void {
  project.transaction(() => {
    const old = named(presetsFor(project, tool), saved.name);
    if (old?.builtIn) throw new CoalignError('usage', `“${old.name}” is a built-in preset. Choose another name.`);
    if (old) removePreset(project, tool, old.name);
    new Presets(project.db).save(tool, saved);
  });
}

export function removePreset(project: Project, tool: string, name: string): void {
  new Presets(project.db).remove(tool, name);
}
