import type { Database } from './database.ts';

export interface Removal {
  id: number;
  /** What was removed, as the user would name it. */
  title: string;
  created: string;
}

export type Removable = 'sets' | 'images' | 'results';

const TABLES: Removable[] = ['sets', 'images', 'results'];

/** Hides rows, and brings them back or deletes them. Call whatever changes them in a transaction. */
export class Removals {
  constructor(private readonly db: Database) {}

  /** The newest comes first. */
  all(): Removal[] {
    return this.db.prepare<[], Removal>('SELECT id, title, created FROM removals ORDER BY id DESC').all();
  }

  /** A set takes with it whatever it still holds. */
  add(title: string, table: Removable, ids: number[]): void {
    const insert = this.db.prepare('INSERT INTO removals (title, created) VALUES (?, ?)');
    const { lastInsertRowid } = insert.run(title, new Date().toISOString());
    for (const affected of table === 'sets' ? TABLES : [table]) {
      const key = affected === table ? 'id' : 'set_id';
      const hide = this.db.prepare(`UPDATE ${affected} SET removal_id = ? WHERE ${key} = ? AND removal_id ISNULL`);
      for (const id of ids) hide.run(lastInsertRowid, id);
    }
  }

  /** Only the newest can be undone, so that nothing comes back into a set that is itself removed. */
  undoNewest(): Removal | undefined {
    const newest = this.all().at(0);
    if (!newest) return undefined;
    for (const table of TABLES)
      this.db.prepare(`UPDATE ${table} SET removal_id = NULL WHERE removal_id = ?`).run(newest.id);
    this.db.prepare('DELETE FROM removals WHERE id = ?').run(newest.id);
    return newest;
  }

  /** Deletes for good what was removed up to then, and says how many removals that was. */
  purge(until: Date): number {
    return this.db.prepare('DELETE FROM removals WHERE created <= ?').run(until.toISOString()).changes;
  }
}
