import { Segmentations } from '../../../db/segmentations.ts';
import { optionsAmong, type OptionValues } from '../../api/options.ts';
import { optionsFor, type SegmentSettings, segmentSettings, type Source } from './api.ts';
import type { Project } from '../../projects/project.ts';

export const loadSettings = (project: Project, source: Source): SegmentSettings =>
  segmentSettings.parse(new Segmentations(project.db).settings(source) ?? {});

export function saveSettings(project: Project, source: Source, settings: SegmentSettings): void {
  new Segmentations(project.db).saveSettings(source, settings);
}

export function saveOptions(project: Project, source: Source, options: OptionValues): void {
  saveSettings(project, source, {
    ...loadSettings(project, source),
    options: optionsAmong(options, optionsFor(source)),
  });
}

export function forgetLesson(project: Project, source: Source): void {
  const { learned } = loadSettings(project, source);
  if (learned) saveSettings(project, source, { options: learned.previous });
}
