// What must hold after any kill.
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { openSqlite } from '../../db/binding.ts';
import { backupsIn } from '../../main/projects/backups.ts';
import { Project } from '../../main/projects/project.ts';
import { expect } from '../e2e/fixtures.ts';
import { coalign } from '../support/command.ts';
import { writeDamagedPhoto } from '../support/damage.ts';
import { moved, shoot } from '../support/shots.ts';

export const visibleIn = (folder) => readdirSync(folder).filter((name) => !name.startsWith('.'));

function expectSound(db) {
  expect([db.pragma('integrity_check', { simple: true }), db.pragma('foreign_key_check')]).toEqual(['ok', []]);
}

/** Opens a copy of the project, so that recovering the real one is left to the next process, which may be killed at it. */
export function openSoundCopy(folder) {
  const copy = `${folder}.copy`;
  rmSync(copy, { recursive: true, force: true });
  cpSync(folder, copy, { recursive: true, filter: (path) => !['cache', 'recovered'].includes(basename(path)) });
  for (const { name } of backupsIn(copy)) {
    const backup = openSqlite(join(copy, 'backups', name));
    expectSound(backup);
    backup.close();
  }
  const project = Project.open(copy);
  expectSound(project.db);
  return project;
}

export async function expectWholeFiles(files) {
  for (const file of files) {
    if (file.endsWith('.json')) expect(JSON.parse(readFileSync(file, 'utf8')).frames, file).toHaveLength(2);
    else expect((await sharp(readFileSync(file)).raw().toBuffer()).length, file).toBeGreaterThan(0);
  }
}

export const pictureOfResult = (project, id) => project.file('results', String(id), 'restored.png');

export const EXPORTED = ['0.png', '1.png', 'transforms.json'];

/** A project whose first set is an aligned pair, and whose second is a noisy photograph, number 3. */
export async function prepareProject(home) {
  const folder = join(home, 'Kept.coalign');
  const pair = await Promise.all([0, 1].map((index) => shoot(join(home, `set/${index}.png`), moved(5 * index, 0))));
  Project.create(folder)[Symbol.dispose]();
  coalign('project', 'add', folder, join(home, 'set'));
  coalign('project', 'add', folder, await writeDamagedPhoto(home, { noise: 10 }), '--set', 'noisy');
  expect(coalign('project', 'run', folder, 'align').status).toBe(0);
  return { folder, pair };
}
