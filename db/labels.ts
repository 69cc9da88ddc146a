import type { Database } from './database.ts';

export interface Label {
  value: number;
  name: string;
  colour: string;
}

export class Labels {
  constructor(private readonly db: Database) {}

  all(): Label[] {
    return this.db.prepare<[], Label>('SELECT value, name, colour FROM labels ORDER BY value').all();
  }

  save(label: Label): void {
    this.db.prepare('REPLACE INTO labels (value, name, colour) VALUES (@value, @name, @colour)').run(label);
  }

  remove(value: number): void {
    this.db.prepare('DELETE FROM labels WHERE value = ?').run(value);
  }
}
