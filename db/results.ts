import type { Database } from './database.ts';

export interface ResultSummary {
  id: number;
  setId: number;
  tool: string;
  title: string;
  created: string;
}

/** A finished run, which never changes: `recipe` is how it was made and `outcome` what came of it. */
export interface ResultRow<Recipe = unknown, Outcome = unknown> extends ResultSummary {
  recipe: Recipe;
  outcome: Outcome;
}

export type NewResult = Omit<ResultRow, 'id' | 'created'>;

const SUMMARY = 'id, set_id AS setId, tool, title, created';

export class Results {
  constructor(private readonly db: Database) {}

  /** Newest first. */
  inSet(setId: number): ResultSummary[] {
    const query = `SELECT ${SUMMARY} FROM results WHERE set_id = ? ORDER BY id DESC`;
    return this.db.prepare<[number], ResultSummary>(query).all(setId);
  }

  find(id: number): ResultRow | undefined {
    const query = `SELECT ${SUMMARY}, recipe, outcome FROM results WHERE id = ?`;
    const row = this.db.prepare<[number], ResultRow<string, string>>(query).get(id);
    return row && { ...row, recipe: JSON.parse(row.recipe), outcome: JSON.parse(row.outcome) };
  }

  add({ setId, tool, title, recipe, outcome }: NewResult): number {
    const { lastInsertRowid } = this.db
      .prepare('INSERT INTO results (set_id, tool, title, created, recipe, outcome) VALUES (?, ?, ?, ?, ?, ?)')
      .run(setId, tool, title, new Date().toISOString(), JSON.stringify(recipe), JSON.stringify(outcome));
    return Number(lastInsertRowid);
  }

  remove(id: number): void {
    this.db.prepare('DELETE FROM results WHERE id = ?').run(id);
  }
}
