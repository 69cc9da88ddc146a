// From dropping a 24-megapixel JPEG on the welcome screen to seeing it, in the real app, which must be built.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import sharp from 'sharp';
import { Scratch } from '../../main/projects/scratch.ts';
import { App } from '../e2e/app.ts';
import { sample } from '../support/command.ts';

/** About as soon as anyone could have fetched a file. */
const WAIT_MS = 3000;

/** Runs in the page. Its clock starts at the drop, so that the test's own messages don't count. */
const WATCH = `new Promise((resolve) => addEventListener('drop', () => {
  const start = performance.now();
  const times = {};
  const mark = (name) => (times[name] ??= Math.round(performance.now() - start));
  const upload = WebGL2RenderingContext.prototype.texImage2D;
  WebGL2RenderingContext.prototype.texImage2D = function (...args) {
    if (args.at(-1) instanceof ImageBitmap || args[3] > 1) requestAnimationFrame(() => mark('seen, ms'));
    return upload.apply(this, args);
  };
  const look = () => {
    if (document.querySelector('[role="application"]')) mark('viewer, ms');
    if (!times['seen, ms'] || document.querySelector('[aria-busy="true"]')) return requestAnimationFrame(look);
    mark('sharp, ms');
    resolve(times);
  };
  look();
}, { capture: true }))`;

export default async function ({ picture }) {
  using folder = new Scratch(tmpdir());
  const file = picture ?? join(folder.path, 'large.jpg');
  if (!picture) await sharp(sample('coffee.jpg')).resize(6000, 4000).jpeg({ quality: 95 }).toFile(file);
  const rows = {};
  for (const run of ['first', 'second']) {
    using home = new Scratch(tmpdir());
    const app = await App.launch(home.path);
    await app.page.getByRole('main').waitFor();
    const times = app.page.evaluate(WATCH);
    await setTimeout(WAIT_MS);
    await app.drop(file);
    rows[run] = await times;
    await app.quit();
  }
  console.table(rows);
}
