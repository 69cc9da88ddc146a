import type { Database } from './database.ts';

export interface MarkingRow {
  /** Of the state in force; it differs after any change. Null before the first. */
  version: number | null;
  value: unknown;
  canRedo: boolean;
}

/** How many states of one photograph are kept. */
const DEPTH = 500;

const IN_FORCE = 'SELECT max(id) FROM markings WHERE image_id = @imageId AND NOT undone';
const NEXT = 'SELECT min(id) FROM markings WHERE image_id = @imageId AND undone';

/** Each photograph's landmarks, with their history. */
export class Markings {
  constructor(private readonly db: Database) {}

  find(imageId: number): MarkingRow {
    const query = this.db.prepare<[object], { version: number | null; text: string | null; next: number | null }>(
      `SELECT (${IN_FORCE}) AS version, (SELECT value FROM markings WHERE id = (${IN_FORCE})) AS text, (${NEXT}) AS next`,
    );
    const [{ version, text, next }] = query.all({ imageId });
    return { version, value: text === null ? undefined : JSON.parse(text), canRedo: next !== null };
  }

  /** Puts a state in force, in place of any that could be redone. Call it in a transaction. */
  push(imageId: number, value: unknown): void {
    this.db.prepare('DELETE FROM markings WHERE image_id = ? AND undone').run(imageId);
    this.db.prepare('INSERT INTO markings (image_id, value) VALUES (?, ?)').run(imageId, JSON.stringify(value));
    const oldest = 'SELECT id FROM markings WHERE image_id = ? ORDER BY id DESC LIMIT -1 OFFSET ?';
    this.db.prepare(`DELETE FROM markings WHERE id IN (${oldest})`).run(imageId, DEPTH);
  }

  undo(imageId: number): void {
    this.db.prepare(`UPDATE markings SET undone = 1 WHERE id = (${IN_FORCE})`).run({ imageId });
  }

  redo(imageId: number): void {
    this.db.prepare(`UPDATE markings SET undone = 0 WHERE id = (${NEXT})`).run({ imageId });
  }
}
