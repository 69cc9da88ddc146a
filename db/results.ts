import type { Database } from './database.ts';

export interface ResultSummary {
  id: number;
  setId: number;
  tool: string;
  title: string;
  created: string;
  /** One of its photographs has changed since. */
  stale: boolean;
}

/** What every tool's recipe holds. */
export interface CommonRecipe {
  images: { id: number; hash: string }[];
  seed?: number;
}

/** A finished run, which never changes: `recipe` is how it was made and `outcome` what came of it. */
export interface ResultRow<Recipe = unknown, Outcome = unknown> extends ResultSummary {
  recipe: Recipe;
  outcome: Outcome;
}

export type NewResult = Omit<ResultRow<CommonRecipe>, 'id' | 'created' | 'stale'>;

type Stored<Row> = Omit<Row, 'stale'> & { stale: number };

const SUMMARY = 'id, set_id AS setId, tool, title, created, stale';

const MARK_STALE = `
  UPDATE results SET stale = EXISTS (
    SELECT * FROM json_each(recipe, '$.images') AS used JOIN images ON images.id = used.value ->> 'id'
    WHERE images.hash != used.value ->> 'hash'
  )`;

export class Results {
  constructor(private readonly db: Database) {}

  /** The newest comes first. */
  inSet(setId: number): ResultSummary[] {
    const query = `SELECT ${SUMMARY} FROM results WHERE set_id = ? AND removal_id ISNULL ORDER BY id DESC`;
    const rows = this.db.prepare<[number], Stored<ResultSummary>>(query).all(setId);
    return rows.map((row) => ({ ...row, stale: row.stale !== 0 }));
  }

  find(id: number): ResultRow | undefined {
    const query = `SELECT ${SUMMARY}, recipe, outcome FROM results WHERE id = ? AND removal_id ISNULL`;
    const row = this.db.prepare<[number], Stored<ResultRow<string, string>>>(query).get(id);
    return row && { ...row, stale: row.stale !== 0, recipe: JSON.parse(row.recipe), outcome: JSON.parse(row.outcome) };
  }

  add({ setId, tool, title, recipe, outcome }: NewResult): number {
    const { lastInsertRowid } = this.db
      .prepare('INSERT INTO results (set_id, tool, title, created, recipe, outcome) VALUES (?, ?, ?, ?, ?, ?)')
      .run(setId, tool, title, new Date().toISOString(), JSON.stringify(recipe), JSON.stringify(outcome));
    // A photograph may have changed while the job ran.
    this.db.prepare(`${MARK_STALE} WHERE id = ?`).run(lastInsertRowid);
    return Number(lastInsertRowid);
  }

  /** Call it whenever a photograph's hash has changed. */
  markStale(): void {
    this.db.prepare(MARK_STALE).run();
  }
}
