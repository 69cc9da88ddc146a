import type { Database } from './database.ts';

/** The export presets that the user has saved. */
export class Presets {
  constructor(private readonly db: Database) {}

  of(tool: string): unknown[] {
    const query = this.db.prepare<[string], string>('SELECT value FROM export_presets WHERE tool = ? ORDER BY name');
    return query
      .pluck()
      .all(tool)
      .map((text): unknown => JSON.parse(text));
  }

  save(tool: string, preset: { name: string }): void {
    this.db.prepare('REPLACE INTO export_presets VALUES (?, ?, ?)').run(tool, preset.name, JSON.stringify(preset));
  }

  remove(tool: string, name: string): void {
    this.db.prepare('DELETE FROM export_presets WHERE tool = ? AND name = ?').run(tool, name);
  }
}
