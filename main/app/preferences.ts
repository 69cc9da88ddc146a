import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { z } from 'zod';
import { box } from '../../native-worker/api/geometry.ts';
import type { RecentProject } from '../api/events.ts';
import { settings } from '../api/settings.ts';
import { projectFolder, projectName } from '../projects/project.ts';
import { log } from './log.ts';

const MOST_RECENT = 8;

export const theme = z.enum(['dark', 'light', 'system']);

const stored = z.object({
  theme: theme.catch('dark'),
  recent: z.array(z.string()).catch([]),
  /** The project that was open when the app last quit. */
  open: z.string().optional().catch(undefined),
  exportFolder: z.string().optional().catch(undefined),
  /** Where each dialog last led, by its title, with the latest at the end. */
  folders: z.record(z.string(), z.string()).catch({}),
  bounds: box.optional().catch(undefined),
  maximised: z.boolean().catch(false),
  settings: settings.catch(settings.parse({})),
});
type Values = z.infer<typeof stored>;

function read(file: string): Values {
  try {
    return stored.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    return stored.parse({});
  }
}

/** What belongs to the user rather than to a project. A missing or damaged file gives the defaults. */
export class Preferences {
  values: Values;
  onChange?: () => void;

  constructor(private readonly file: string) {
    this.values = read(file);
  }

  get recentProjects(): RecentProject[] {
    return this.values.recent.filter(projectFolder).map((folder) => ({ folder, name: projectName(folder) }));
  }

  noteOpen(folder: string | undefined): void {
    const recent = [...new Set(folder ? [folder, ...this.values.recent] : this.values.recent)];
    this.update({ open: folder, recent: recent.slice(0, MOST_RECENT) });
  }

  update(changes: Partial<Values>): void {
    this.values = { ...this.values, ...changes };
    this.onChange?.();
    try {
      writeFileSync(`${this.file}.new`, JSON.stringify(this.values, null, 2));
      renameSync(`${this.file}.new`, this.file);
    } catch (error) {
      log.error('The preferences could not be saved.', error);
    }
  }
}
