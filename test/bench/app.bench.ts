// Delays in the real app, which must be built. Under Xvfb the viewer draws in software.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { addPhotos } from '../../main/projects/import.ts';
import { localEngine } from '../../main/projects/local-engine.ts';
import { Project } from '../../main/projects/project.ts';
import { Scratch } from '../../main/projects/scratch.ts';
import { App } from '../e2e/app.ts';
import { sample } from '../support/command.ts';
import { rounded, seconds } from './measure.ts';

const MANY = 5000;

async function makeProject(home) {
  using project = Project.create(join(home, 'Bench'));
  const add = async (name, files) => (await addPhotos(project, localEngine(), files, { name })).added;
  const enlarged = async (name, width, height) => {
    const file = join(home, `${width}-${name}`);
    await sharp(sample(name)).resize(width, height, { kernel: 'linear' }).toFile(file);
    return file;
  };
  const [first] = await add('many', [sample('coffee.jpg')]);
  const image = project.image(first);
  project.transaction(() => Array.from({ length: MANY - 1 }, () => project.images.add(image)));
  const names = ['coffee.jpg', 'rocket.jpg', 'astronaut.jpg', 'coins.jpg'];
  await add('large', await Promise.all(names.map((name) => enlarged(name, 6000, 4000))));
  await add('huge', [await enlarged('coffee.jpg', 12_288, 8192)]);
  return project.folder;
}

/** Frames a second while the element is sent a wheel step or a scroll on every frame. */
const frameRate = (element, how) =>
  element.evaluate(async (target, how) => {
    const [frames, start] = [40, performance.now()];
    for (let frame = 0; frame < frames; frame++) {
      const step = { deltaY: frame % 20 < 10 ? -20 : 20, clientX: 700, clientY: 400, bubbles: true };
      if (how === 'zoom') target.dispatchEvent(new WheelEvent('wheel', step));
      else target.scrollTop += 400;
      await new Promise(requestAnimationFrame);
    }
    return (1000 * frames) / (performance.now() - start);
  }, how);

export default async function () {
  using home = new Scratch(tmpdir());
  const project = await makeProject(home.path);
  const figures = {};
  const time = async (name, work) => (figures[`${name}, s`] = rounded(await seconds(work, 1), 2));
  const rate = async (name, ...what) => (figures[`${name}, frames/s`] = rounded(await frameRate(...what), 2));
  const until = (selector, present) =>
    app.page.waitForFunction(([each, wanted]) => Boolean(document.querySelector(each)) === wanted, [selector, present]);
  const sharpAfter = async (action) => {
    await action;
    await app.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    await until('[aria-busy="true"]', false);
  };

  const app = await App.launch(home.path);
  await until('main button', true);
  await app.willChoose(project);
  await time(`open ${MANY} photographs`, () => app.menu('openProject').then(() => until('[role="option"]', true)));
  await app.settled();
  await rate('scroll them', app.page.getByRole('listbox'), 'scroll');

  await time('show 100 megapixels', () => sharpAfter(app.button(/^huge/).click()));
  await time('go to actual size', () => sharpAfter(app.menu('actualSize')));
  await rate('zoom', app.viewer(), 'zoom');

  await time('show 24 megapixels', () => sharpAfter(app.button(/^large/).click()));
  await app.menu('next');
  await sharpAfter(app.button('Difference').click());
  await rate('zoom a difference', app.viewer(), 'zoom');

  await app.button(/^Align 4/).click();
  await until('progress:not([value="0"])', true);
  await time('cancel a job', () =>
    app
      .button('Cancel')
      .dispatchEvent('click')
      .then(() => until('progress', false)),
  );

  const processes = await app.electron.evaluate(({ app }) => app.getAppMetrics());
  figures['all processes, MB'] = Math.round(
    processes.reduce((sum, { memory }) => sum + memory.workingSetSize, 0) / 1024,
  );
  await app.quit();
  console.table(figures);
}
