import type { Database } from './database.ts';

/** A file or folder that rows refer to, by its folder in the project and its name there. */
export interface StoredFile {
  folder: 'results' | 'guesses';
  name: string;
}

/**
 * Tells the files whose rows this connection has deleted from those whose rows are merely absent. Only the first kind
 * may be deleted, since a database can be older than its folder.
 */
export class StoredFiles {
  constructor(private readonly db: Database) {
    db.exec(`
      CREATE TEMP TABLE dropped (folder TEXT, name TEXT);
      CREATE TEMP VIEW needed (folder, name) AS
        SELECT 'results', CAST(id AS TEXT) FROM results
        UNION ALL SELECT 'guesses', step ->> 'file' FROM segment_steps WHERE step ->> 'file' NOTNULL;
      CREATE TEMP TRIGGER result_dropped AFTER DELETE ON results
        BEGIN INSERT INTO dropped VALUES ('results', old.id); END;
      CREATE TEMP TRIGGER guess_dropped AFTER DELETE ON segment_steps WHEN old.step ->> 'file' NOTNULL
        BEGIN INSERT INTO dropped VALUES ('guesses', old.step ->> 'file'); END;`);
  }

  /** It includes those whose removal can still be undone. */
  neededIn(folder: StoredFile['folder']): Set<string> {
    return new Set(this.db.prepare<[string], string>('SELECT name FROM needed WHERE folder = ?').pluck().all(folder));
  }

  /** Gives each dropped file once, unless another row still needs it. */
  takeDropped(): StoredFile[] {
    const dropped = this.db.prepare<[], StoredFile>('DELETE FROM dropped RETURNING folder, name').all();
    const needed = dropped.length > 0 && { results: this.neededIn('results'), guesses: this.neededIn('guesses') };
    return needed ? dropped.filter(({ folder, name }) => !needed[folder].has(name)) : [];
  }
}
