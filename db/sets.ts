import type { Database } from './database.ts';

export interface SetRow {
  id: number;
  name: string;
}

export class Sets {
  constructor(private readonly db: Database) {}

  all(): SetRow[] {
    return this.db.prepare<[], SetRow>('SELECT id, name FROM sets WHERE removal_id ISNULL ORDER BY id').all();
  }

  add(name: string): number {
    return Number(this.db.prepare('INSERT INTO sets (name) VALUES (?)').run(name).lastInsertRowid);
  }

  rename(id: number, name: string): void {
    this.db.prepare('UPDATE sets SET name = ? WHERE id = ?').run(name, id);
  }

  setup(id: number, tool: string): unknown {
    const query = this.db.prepare<[number, string], string>('SELECT value FROM setups WHERE set_id = ? AND tool = ?');
    const text = query.pluck().get(id, tool);
    return text === undefined ? undefined : JSON.parse(text);
  }

  saveSetup(id: number, tool: string, value: unknown): void {
    this.db.prepare('REPLACE INTO setups (set_id, tool, value) VALUES (?, ?, ?)').run(id, tool, JSON.stringify(value));
  }
}
