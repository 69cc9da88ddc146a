import { CoalignError, toFailure } from '../../native-worker/api/errors.ts';
import { count } from '../../native-worker/api/words.ts';
import type { Events } from '../api/events.ts';
import { Jobs } from '../engine/jobs.ts';
import { engineOn, lanes } from '../engine/lanes.ts';
import { noticeChanges } from '../projects/changes.ts';
import type { Engine } from '../projects/engine.ts';
import { fileNameOf } from '../projects/names.ts';
import { overviewOf } from '../projects/overview.ts';
import type { Project } from '../projects/project.ts';
import { DAYS_KEPT, purgeRemovals } from '../projects/removal.ts';
import { log, logFailure } from './log.ts';
import type { Preferences } from './preferences.ts';
import type { MainWindow } from './window.ts';

/** The running app: its window, the project that is open in it, and the jobs on that project. */
export class Session {
  readonly jobs = new Jobs((jobs) => {
    this.window.send('jobs', jobs);
    this.window.showProgress(jobs[0]?.fraction);
  });

  /** For an editor's quick operations, which don't wait for jobs and don't show among them. */
  readonly live = engineOn(lanes.live);

  /** The pattern of names that the export dialog last showed. */
  exportPattern?: string;

  private current?: Project;
  /** The project whose originals are being checked for changes. */
  private checking?: Project;

  constructor(
    readonly window: MainWindow,
    readonly preferences: Preferences,
  ) {}

  get hasProject(): boolean {
    return this.current !== undefined;
  }

  get project(): Project {
    if (!this.current) throw new CoalignError('usage', 'No project is open.');
    return this.current;
  }

  get state(): Events['opened'] {
    const { current } = this;
    const project = current ? { overview: overviewOf(current), view: current.view.all() } : null;
    return { project, recent: this.preferences.recentProjects };
  }

  /** Closes the open project, cancelling its jobs, and shows this one. */
  show(project: Project | undefined): void {
    this.close();
    this.current = project;
    this.preferences.noteOpen(project?.folder);
    this.window.nameProject(project?.name);
    this.window.send('opened', this.state);
    if (project)
      void this.attempt(() => project.readOnly ?? purgeRemovals(project, DAYS_KEPT)).then(() => this.refresh());
  }

  /** Catches up with what happened outside: files may have moved or changed, and so may the project. */
  async refresh(): Promise<void> {
    const { current } = this;
    if (!current || this.checking === current) return;
    this.checking = current;
    this.changed();
    await this.attempt(async () => {
      const engine = engineOn(lanes.library);
      // Closing the project meanwhile is no failure.
      await this.noticeChanges(current, engine).catch((error) => {
        if (current.db.open) throw error;
      });
    });
    if (this.checking === current) this.checking = undefined;
  }

  /** Tells the window that sets, images or results have changed. */
  changed(): void {
    if (this.current) this.window.send('changed', overviewOf(this.current));
  }

  /** Runs work in the jobs bar, where it shows progress and can be cancelled. */
  async job<T>(title: string, work: (engine: Engine) => Promise<T>): Promise<T> {
    const start = performance.now();
    log.info(`${title}: started`);
    try {
      return await this.jobs.track(title, async (control) => {
        const engine = engineOn(lanes.jobs, control);
        if (this.current) await this.noticeChanges(this.current, engine);
        return work(engine);
      });
    } finally {
      log.info(`${title}: ended after ${((performance.now() - start) / 1000).toFixed(1)} s`);
      this.changed();
    }
  }

  /** For work that the window did not ask for, whose failure would otherwise go unseen. */
  async attempt(work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      logFailure(error);
      const { kind, message } = toFailure(error);
      if (kind !== 'cancelled') this.window.send('notice', { tone: 'error', message });
    }
  }

  close(): void {
    this.jobs.cancelAll();
    this.current?.[Symbol.dispose]();
    this.current = undefined;
  }

  private async noticeChanges(project: Project, engine: Engine): Promise<void> {
    const { changed, updated } = await noticeChanges(project, engine);
    if (updated) this.changed();
    if (changed.length === 0) return;
    const message = `${count(changed.length, 'original')} changed on disk. Results made before are marked as stale.`;
    this.window.send('notice', { tone: 'warning', message, details: changed.map(fileNameOf) });
  }
}
