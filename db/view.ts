import type { Database } from './database.ts';

export class View {
  constructor(private readonly db: Database) {}

  all(): Record<string, unknown> {
    const rows = this.db.prepare<[], { key: string; value: string }>('SELECT key, value FROM view').all();
    return Object.fromEntries(rows.map(({ key, value }) => [key, JSON.parse(value)]));
  }

  save(key: string, value: unknown): void {
    this.db.prepare('REPLACE INTO view (key, value) VALUES (?, ?)').run(key, JSON.stringify(value));
  }
}
