import type { Original } from '../native-worker/api/engine.ts';
import type { Database } from './database.ts';

export interface NewImage extends Original {
  setId: number;
  path: string;
  bytes: number;
  modified: number;
  credit: string | null;
}

export interface ImageRow extends NewImage {
  id: number;
  excluded: boolean;
}

type Stored = Omit<ImageRow, 'excluded'> & { excluded: number };

const COLUMNS = 'id, set_id AS setId, path, hash, bytes, modified, width, height, format, depth, excluded, credit';

export class Images {
  constructor(private readonly db: Database) {}

  find(id: number): ImageRow | undefined {
    return this.select('id = ?', id)[0];
  }

  all(): ImageRow[] {
    return this.select('TRUE');
  }

  inSet(setId: number): ImageRow[] {
    return this.select('set_id = ?', setId);
  }

  withHash(hash: string): ImageRow[] {
    return this.select('hash = ?', hash);
  }

  /** Appends it to its set. */
  add(image: NewImage): number {
    const insert = this.db.prepare(`
      INSERT INTO images (set_id, position, path, hash, bytes, modified, width, height, format, depth, credit)
      SELECT @setId, coalesce(max(position), 0) + 1, @path, @hash, @bytes, @modified, @width, @height, @format, @depth, @credit
      FROM images WHERE set_id = @setId`);
    return Number(insert.run(image).lastInsertRowid);
  }

  /** Records where the same content is now. */
  relink(id: number, { path, modified }: Pick<NewImage, 'path' | 'modified'>): void {
    this.db.prepare('UPDATE images SET path = ?, modified = ? WHERE id = ?').run(path, modified, id);
  }

  exclude(id: number, excluded: boolean): void {
    this.db.prepare('UPDATE images SET excluded = ? WHERE id = ?').run(Number(excluded), id);
  }

  remove(id: number): void {
    this.db.prepare('DELETE FROM images WHERE id = ?').run(id);
  }

  private select(condition: string, ...values: (number | string)[]): ImageRow[] {
    const query = this.db.prepare<unknown[], Stored>(
      `SELECT ${COLUMNS} FROM images WHERE ${condition} ORDER BY set_id, position`,
    );
    return query.all(...values).map((row) => ({ ...row, excluded: row.excluded !== 0 }));
  }
}
