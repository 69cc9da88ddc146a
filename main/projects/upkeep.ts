import { statSync } from 'node:fs';
import type { Database } from '../../db/database.ts';
import type { Images } from '../../db/images.ts';
import type { Sets } from '../../db/sets.ts';
import { toFailure } from '../../native-worker/api/errors.ts';
import { declarePhotographs } from '../../native-worker/io/files/known-photographs.ts';
import { backUp, backupsIn, timeOf } from './backups.ts';
import { deleteDropped, type ProjectFiles, setStraysAside, shareResultFolders } from './strays.ts';

const IDLE_MS = 1000;
/** Work that never pauses is settled this often all the same. */
const LONGEST_UNSETTLED_MS = 30_000;
const BACKUP_INTERVAL_MS = 5 * 60_000;
/** Up to this size a backup takes milliseconds, so one is made whenever the project is closed with changes. */
const QUICK_BYTES = 4 << 20;

/** Keeps an open project's folder whole: when it is opened, whenever work pauses, and when it is closed. */
export class Upkeep {
  /** These are counts of the rows that this connection had changed at the time. */
  private readonly changes = { lastTick: 0, settled: -1, backedUp: 0 };
  private settledAt = Date.now();
  private readonly timer = setInterval(() => this.tick(), IDLE_MS).unref();
  private readonly complaints = new Set<string>();

  constructor(private readonly project: ProjectFiles & { db: Database; images: Images; sets: Sets }) {}

  onOpening(): void {
    this.tolerating(() => {
      shareResultFolders(this.project);
      setStraysAside(this.project);
    });
  }

  onClosing(): void {
    clearInterval(this.timer);
    this.tolerating(() => this.settle(statSync(this.project.db.name).size <= QUICK_BYTES));
  }

  private get changeCount(): number {
    return this.project.db.prepare<[], number>('SELECT total_changes()').pluck().get() ?? 0;
  }

  private tick(): void {
    this.tolerating(() => {
      const { changes, changeCount } = this;
      const isDue = changeCount === changes.lastTick || Date.now() - this.settledAt > LONGEST_UNSETTLED_MS;
      changes.lastTick = changeCount;
      if (!isDue || changeCount === changes.settled) return;
      changes.settled = changeCount;
      this.settle(false);
    });
  }

  private settle(mayBackUpEarly: boolean): void {
    const { db, folder, images, sets } = this.project;
    this.settledAt = Date.now();
    // Once the log is in the database, a copy of the folder is whole without it.
    db.pragma('wal_checkpoint(PASSIVE)');
    declarePhotographs(folder, images.everyContent());
    deleteDropped(this.project);

    const newest = backupsIn(folder).at(0);
    const hasNews = newest ? this.changeCount !== this.changes.backedUp : sets.all().length > 0;
    const isTime = !newest || mayBackUpEarly || Math.abs(Date.now() - timeOf(newest)) > BACKUP_INTERVAL_MS;
    if (!hasNews || !isTime) return;
    backUp(folder, db);
    this.changes.backedUp = this.changeCount;
  }

  /** The user's work is saved already, so a failure here is only a warning, and each is given once. */
  private tolerating(work: () => void): void {
    try {
      work();
    } catch (error) {
      const { message } = toFailure(error);
      if (!this.complaints.has(message)) this.project.warn(`The project could not be tidied or backed up. ${message}`);
      this.complaints.add(message);
    }
  }
}
