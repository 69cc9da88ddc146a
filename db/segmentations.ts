import type { Database } from './database.ts';

export interface SegmentationRow {
  /** How many steps are in force. */
  position: number;
  /** How many there are, counting those that can be redone. */
  length: number;
  finished: boolean;
}

export interface LabellingRow {
  basis: string;
  details: string;
  runs: Buffer;
  doubt: Buffer | null;
}

/** Each photograph's history in Segment, its latest labelling, and the settings that all photographs share. */
export class Segmentations {
  constructor(private readonly db: Database) {}

  find(imageId: number): SegmentationRow {
    const query = this.db.prepare<[number], Record<keyof SegmentationRow, number>>(`
      SELECT position, finished, (SELECT count(*) FROM segment_steps WHERE image_id = s.image_id) AS length
      FROM segmentations s WHERE image_id = ?`);
    const { position = 0, length = 0, finished = 0 } = query.get(imageId) ?? {};
    return { position, length, finished: finished !== 0 };
  }

  /** Gives the steps that are in force, from the first. */
  steps(imageId: number): unknown[] {
    const query = this.db.prepare<[number], string>(`
      SELECT step FROM segment_steps JOIN segmentations USING (image_id)
      WHERE image_id = ? AND number <= position ORDER BY number`);
    return query
      .pluck()
      .all(imageId)
      .map((text): unknown => JSON.parse(text));
  }

  /** Puts a step after those in force, in place of any that could be redone. Call it in a transaction. */
  push(imageId: number, step: unknown): void {
    const { position } = this.find(imageId);
    this.moveTo(imageId, position + 1);
    this.db.prepare('DELETE FROM segment_steps WHERE image_id = ? AND number > ?').run(imageId, position);
    this.db.prepare('INSERT INTO segment_steps VALUES (?, ?, ?)').run(imageId, position + 1, JSON.stringify(step));
  }

  /** Any change to the steps in force leaves a photograph unfinished. */
  moveTo(imageId: number, position: number): void {
    const upsert = this.db.prepare(`
      INSERT INTO segmentations (image_id, position) VALUES (?, ?)
      ON CONFLICT DO UPDATE SET position = excluded.position, finished = 0`);
    upsert.run(imageId, position);
  }

  finish(imageId: number, finished: boolean): void {
    this.db.prepare('UPDATE segmentations SET finished = ? WHERE image_id = ?').run(Number(finished), imageId);
  }

  labelling(imageId: number): LabellingRow | undefined {
    return this.db
      .prepare<[number], LabellingRow>('SELECT basis, details, runs, doubt FROM labellings WHERE image_id = ?')
      .get(imageId);
  }

  /** Does nothing for a photograph that is finished, or that has never had a step. */
  saveLabelling(imageId: number, row: LabellingRow): void {
    const replace = this.db.prepare(`
      REPLACE INTO labellings (image_id, basis, details, runs, doubt)
      SELECT image_id, @basis, @details, @runs, @doubt FROM segmentations WHERE image_id = @imageId AND NOT finished`);
    replace.run({ ...row, imageId });
  }

  settings(source: string): unknown {
    const text = this.db
      .prepare<[string], string>('SELECT value FROM segment_settings WHERE source = ?')
      .pluck()
      .get(source);
    return text === undefined ? undefined : JSON.parse(text);
  }

  saveSettings(source: string, value: unknown): void {
    this.db.prepare('REPLACE INTO segment_settings VALUES (?, ?)').run(source, JSON.stringify(value));
  }
}
