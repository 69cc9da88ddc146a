// Writes to a project without pause, through the code that the app and the commands use, until it is killed. It needs no
// engine, so it starts quickly. It prints each thing that it begins, and each that it has been told is done.
import { readFileSync, writeSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { useBinding } from '../../db/binding.ts';
import { exportFiles } from '../../main/projects/export.ts';
import { Project } from '../../main/projects/project.ts';
import { purgeRemovals, removeResult } from '../../main/projects/removal.ts';
import { resultFile, storeResult } from '../../main/projects/results.ts';
import { addStep } from '../../main/tools/segment/history.ts';
import { OutputFolder } from '../../native-worker/io/files/output-folder.ts';
import { Random } from '../../native-worker/solvers/random.ts';

const { home, round, seed, binding, names } = JSON.parse(readFileSync(0, 'utf8'));
const say = (event) => writeSync(1, `${JSON.stringify(event)}\n`);
const random = new Random(seed);
if (binding) useBinding(binding);

/** A file that parses only if it is whole, and says which step wrote it. */
const contentOf = (serial) => JSON.stringify({ serial, padding: 'x'.repeat(50_000) });

async function writeAll(folder, serial) {
  const out = new OutputFolder(folder);
  for (const name of names) await out.write(name, contentOf(serial));
}

let project;
const open = () => (project = Project.open(join(home, 'Kept.coalign')));

const STEPS = {
  editing(serial) {
    const imageId = 1 + (serial % project.images.all().length);
    addStep(project, imageId, { kind: 'brush', label: 1, radius: 2, points: [[serial % 10_000, round]] });
    return { imageId };
  },

  async storing(serial) {
    using scratch = project.scratch();
    await writeAll(scratch.path, serial);
    const result = { setId: 1, tool: 'note', title: 'Note', recipe: { images: [] }, outcome: { serial } };
    return { id: storeResult(project, result, scratch.path).id };
  },

  purging() {
    const ids = project.results
      .inSet(1)
      .slice(3)
      .map(({ id }) => id);
    say({ doomed: ids });
    for (const id of ids) removeResult(project, id);
    purgeRemovals(project);
    return { ids };
  },

  async exporting() {
    const [{ id }] = project.results.inSet(1);
    await exportFiles(project, { folder: join(home, 'exported'), mayReplace: () => true }, {}, async (folder) => {
      for (const name of names) await copyFile(resultFile(project, id, name), join(folder, name));
      return { warnings: [], partial: false };
    });
    return { serial: project.result(id).outcome.serial };
  },

  'writing output': (serial) => writeAll(join(home, 'out'), serial),

  'backing up and reopening'() {
    project[Symbol.dispose]();
    open();
  },
};

say({ begun: 'opening' });
open();
for (let serial = 10_000 * round; ; serial++) {
  const step = project.results.inSet(1).length === 0 ? 'storing' : Object.keys(STEPS)[Math.floor(random.uniform(0, 6))];
  say({ begun: step });
  say({ done: step, serial, ...(await STEPS[step](serial)) });
}
