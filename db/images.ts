import type { Inspection } from '../native-worker/host/protocol.ts';
import type { Content } from '../native-worker/io/files/known-photographs.ts';
import type { Database } from './database.ts';

/** What a project knows of a file. */
export interface FileFacts extends Inspection {
  path: string;
  bytes: number;
  modified: number;
}

export interface NewImage extends Omit<FileFacts, 'pages'> {
  /** The pages of a multi-page TIFF count from 1. */
  page?: number | null;
  setId: number;
  credit: string | null;
}

export interface ImageRow extends NewImage {
  id: number;
  excluded: boolean;
  /** The content that was worked on, if the file has changed since and the user has yet to accept that. */
  formerHash: string | null;
}

type Stored = Omit<ImageRow, 'excluded' | 'taken'> & { excluded: number; taken: number | null };

const COLUMNS = `id, set_id AS setId, path, page, hash, former_hash AS formerHash, bytes, modified, taken,
  width, height, format, depth, excluded, credit`;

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

  /** It includes those whose removal can still be undone. */
  everyPath(): string[] {
    return this.db.prepare<[], string>('SELECT DISTINCT path FROM images').pluck().all();
  }

  /** Every content that a photograph has or was worked on in, with those whose removal can still be undone. */
  everyContent(): Content[] {
    const query = 'SELECT hash, bytes FROM images UNION SELECT former_hash, NULL FROM images WHERE former_hash NOTNULL';
    return this.db.prepare<[], Content>(query).all();
  }

  /** Appends it to its set. */
  add(image: NewImage): number {
    const insert = this.db.prepare(`
      INSERT INTO images (set_id, position, path, page, hash, bytes, modified, taken, width, height, format, depth, credit)
      SELECT @setId, coalesce(max(position), 0) + 1, @path, @page, @hash, @bytes, @modified, @taken,
        @width, @height, @format, @depth, @credit
      FROM images WHERE set_id = @setId`);
    return Number(insert.run({ ...image, page: image.page ?? null, taken: image.taken ?? null }).lastInsertRowid);
  }

  /** Records where the same content is now. */
  relink(id: number, { path, modified }: Pick<NewImage, 'path' | 'modified'>): void {
    this.db.prepare('UPDATE images SET path = ?, modified = ? WHERE id = ?').run(path, modified, id);
  }

  /** Records other content. The former hash is kept until that content comes back or the change is accepted. */
  replace(id: number, facts: FileFacts): void {
    const update = this.db.prepare(`
      UPDATE images SET former_hash = nullif(coalesce(former_hash, hash), @hash), hash = @hash, path = @path,
        bytes = @bytes, modified = @modified, taken = @taken, width = @width, height = @height, format = @format,
        depth = @depth
      WHERE id = @id`);
    update.run({ ...facts, taken: facts.taken ?? null, id });
  }

  acceptChange(id: number): void {
    this.db.prepare('UPDATE images SET former_hash = NULL WHERE id = ?').run(id);
  }

  exclude(id: number, excluded: boolean): void {
    this.db.prepare('UPDATE images SET excluded = ? WHERE id = ?').run(Number(excluded), id);
  }

  /** `ids` are all those of one set. Call it in a transaction. */
  arrange(ids: number[]): void {
    const update = this.db.prepare('UPDATE images SET position = ? WHERE id = ?');
    ids.forEach((id, index) => update.run(index + 1, id));
  }

  private select(condition: string, ...values: (number | string)[]): ImageRow[] {
    const query = this.db.prepare<unknown[], Stored>(
      `SELECT ${COLUMNS} FROM images WHERE ${condition} AND removal_id ISNULL ORDER BY set_id, position, id`,
    );
    return query.all(...values).map((row) => ({ ...row, excluded: row.excluded !== 0, taken: row.taken ?? undefined }));
  }
}
