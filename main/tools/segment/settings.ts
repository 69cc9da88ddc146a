import { Segmentations } from '../../../db/segmentations.ts';
import { optionsAmong, type OptionValues } from '../../api/options.ts';
import type { Project } from '../../projects/project.ts';
import { type MaskSource, optionsFor, segmentSettings, type SegmentSettings } from './api.ts';

export const loadSettings = (project: Project, source: MaskSource): SegmentSettings =>
  segmentSettings.parse(new Segmentations(project.db).settings(source) ?? {});

export function saveSettings(project: Project, source: MaskSource, settings: SegmentSettings): void {
  new Segmentations(project.db).saveSettings(source, settings);
}

export function saveOptions(project: Project, source: MaskSource, options: OptionValues): void {
  saveSettings(project, source, {
    ...loadSettings(project, source),
    options: optionsAmong(options, optionsFor(source)),
  });
}

export function forgetLesson(project: Project, source: MaskSource): void {
  const { learned } = loadSettings(project, source);
  if (learned) saveSettings(project, source, { options: learned.previous });
}
