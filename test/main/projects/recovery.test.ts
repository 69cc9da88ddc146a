// What becomes of a project whose database is older than its folder, damaged, or can't be written to.
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Segmentations } from '../../../db/segmentations.ts';
import { backupsIn, restoreBackup } from '../../../main/projects/backups.ts';
import { Project } from '../../../main/projects/project.ts';
import { coalign } from '../../support/command.ts';
import { temporaryFolder } from '../../support/files.ts';
import { projectWith, storeNote } from '../../support/projects.ts';
import { canHeedModes, coalignHeedingModes, readOnly } from '../../support/read-only.ts';

afterEach(() => vi.useRealTimers());

const close = (project) => project[Symbol.dispose]();

function copyWithoutLog({ folder }) {
  const copy = join(temporaryFolder(), 'Copy.coalign');
  cpSync(folder, copy, { recursive: true, filter: (path) => !/-(wal|shm)$/.test(path) });
  return copy;
}

/** The files under `recovered`, without the folder that is named after the time. */
const recovered = (folder) =>
  readdirSync(join(folder, 'recovered'), { recursive: true }).flatMap((path) => /[/\\](.*\..*)/.exec(path)?.[1] ?? []);

async function savedProject() {
  const { project } = await projectWith('set/a.png');
  storeNote(project, 1, [1]);
  close(project);
  return project.folder;
}

test('files whose rows are missing are moved aside, and the user is told', async () => {
  using project = Project.open(await savedProject());
  storeNote(project, 1, [1]);
  mkdirSync(project.file('guesses'));
  writeFileSync(project.file('guesses', 'mask.png'), 'imported');
  const copy = copyWithoutLog(project);
  utimesSync(join(copy, 'guesses/mask.png'), 0, 0);

  const { status, stderr } = coalign('project', 'list', copy);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^.*no record of 2 items.*recovered.*\n$/)]);
  expect(recovered(copy).sort()).toEqual([join('guesses/mask.png'), join('results/2/note.txt')]);
  expect(readdirSync(join(copy, 'results'))).toEqual(['1']);
});

test('a folder that a crash left is not overwritten by the next result', async () => {
  const { project } = await projectWith('set/a.png');
  mkdirSync(project.file('results', '1'), { recursive: true });
  writeFileSync(project.file('results', '1', 'earlier.txt'), '');
  storeNote(project, 1, [1]);
  expect(recovered(project.folder)).toEqual([join('results/1/earlier.txt')]);
});

test('an imported mask is deleted once the user has overwritten its step', async () => {
  const { project } = await projectWith('set/a.png');
  const steps = new Segmentations(project.db);
  mkdirSync(project.file('guesses'));
  for (const file of ['first.png', 'second.png']) {
    writeFileSync(project.file('guesses', file), '');
    steps.moveTo(1, 0);
    steps.push(1, { file });
  }
  close(project);
  expect(readdirSync(project.file('guesses'))).toEqual(['second.png']);
});

test('after a pause, a copy is whole without the log', async () => {
  const folder = await savedProject();
  vi.useFakeTimers();
  using project = Project.open(folder);
  storeNote(project, 1, [1]);
  vi.advanceTimersByTime(2000);
  using copy = Project.open(copyWithoutLog(project));
  expect(copy.results.inSet(1)).toHaveLength(2);
});

test.each([
  ['empty', (file) => writeFileSync(file, '')],
  ['missing', (file) => rmSync(file)],
  ['damaged', (file) => writeFileSync(file, readFileSync(file).subarray(0, 20_000))],
  ['damaged', (file) => writeFileSync(file, readFileSync(file).fill(7, 4 * 4096, 5 * 4096))],
])('a database that is %s is named as such, and can be recovered: %#', async (state, harm) => {
  const folder = await savedProject();
  harm(join(folder, 'project.sqlite'));
  expect(coalign('project', 'list', folder)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(`^.*project.sqlite: the project's database is ${state}; .*project recover.*\n$`),
  });
  expect(coalign('project', 'recover', folder)).toMatchObject({ status: 0, stderr: '' });
  using project = Project.open(folder);
  expect([project.result(1).title, existsSync(project.file('results/1/note.txt'))]).toEqual(['Note', true]);
  expect(recovered(folder)).toEqual(state === 'missing' ? [] : ['project.sqlite']);
});

test('backups roll, a busy hour keeps to one, and a damaged one is passed over', async () => {
  const folder = await savedProject();
  vi.useFakeTimers();
  for (const minutes of [61, 61, 61, 61, 61, 1, 1, 1]) {
    vi.advanceTimersByTime(minutes * 60_000);
    using project = Project.open(folder);
    project.sets.add(String(Date.now()));
  }
  close(Project.open(folder));
  const backups = backupsIn(folder);
  expect(backups.map(({ created }) => (Date.now() - Date.parse(created)) / 60_000)).toEqual([0, 3, 64, 125, 186]);

  writeFileSync(join(folder, 'backups', backups[0].name), '');
  expect(restoreBackup(folder)).toMatchObject(backups[1]);
  using project = Project.open(folder);
  expect(project.sets.all()).toHaveLength(6);
});

test('a backup is not restored under a program that has the project open', async () => {
  using project = Project.open(await savedProject());
  project.sets.add('Newer');
  expect(coalign('project', 'recover', project.folder)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/it is open/),
  });
  expect(project.sets.all()).toHaveLength(2);
});

test('a full disk is named as such, and loses nothing', async () => {
  const { project } = await projectWith('set/a.png');
  project.db.pragma('max_page_count = 1');
  expect(() => project.view.save('large', 'x'.repeat(100_000))).toThrow(/project\.sqlite: .* the disk is full$/);
  expect(project.images.all()).toHaveLength(1);
});

test.skipIf(process.platform === 'win32')(
  'a result’s folder is as open as the project, even an older one',
  async () => {
    const folder = await savedProject();
    const modeOf = (name) => statSync(join(folder, name)).mode;
    expect(modeOf('results/1')).toBe(modeOf('.'));
    chmodSync(join(folder, 'results/1'), 0o700);
    close(Project.open(folder));
    expect(modeOf('results/1')).toBe(modeOf('.'));
  },
);

test.runIf(canHeedModes)(
  'a read-only project is listed with its log and exported, and refuses changes in one line',
  () => {
    const home = temporaryFolder();
    cpSync(new URL('fixtures', import.meta.url), join(home, 'shared'), { recursive: true });
    const folder = join(home, 'shared/format-5.coalign');
    using owner = Project.open(folder);
    owner.sets.rename(1, 'Renamed a moment ago');
    // A mask that has yet to be solved is stored on the way to being exported.
    owner.db.exec('DELETE FROM labellings; UPDATE segmentations SET finished = 0');
    using _ = readOnly(join(home, 'shared'));
    const project = (command, ...words) => coalignHeedingModes('project', command, folder, ...words);

    expect(project('list')).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Renamed a moment ago/) });
    for (const tool of ['align', 'segment', 'depth'])
      expect(project('export', tool, '--out', join(home, tool)), tool).toMatchObject({ status: 0, stderr: '' });
    for (const words of [['sort'], ['run', 'align', '--set', 'room']])
      expect(project(...words)).toMatchObject({ status: 1, stderr: expect.stringMatching(/^.*is read-only\n$/) });
    expect(coalignHeedingModes('project', 'list', join(home, 'shared/format-1')).stdout).toMatch(/^Día 1/);
  },
);
