// Stroke-to-picture delay in the real app at 24 megapixels: from letting go of the button until the frame that shows
// the new mask has been drawn, in milliseconds; `painted` is when the mask was on its canvas.
// --picture FILE takes the place of the sample. Needs `npm run build`.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { App } from '../e2e/app.ts';
import { largePhoto, SESSION } from '../support/large-photo.ts';

/** Runs in the page. It is text because the loader of this file would add its own helpers to a function. */
const NEXT_DELAY = `window.delay = new Promise((resolve) => {
  addEventListener('pointerup', ({ timeStamp }) => {
    const overlay = document.querySelector('[role=application] [aria-busy]');
    const observer = new MutationObserver(() => {
      if (overlay.ariaBusy === 'true') return;
      observer.disconnect();
      const painted = Math.round(performance.now() - timeStamp);
      requestAnimationFrame(() => setTimeout(() => resolve({ painted, drawn: Math.round(performance.now() - timeStamp) })));
    });
    observer.observe(overlay, { attributes: true });
  }, { once: true, capture: true });
}); undefined`;

/** Time to look before the next stroke, in which the engine also loads the photograph. */
const [FIRST_PAUSE_MS, PAUSE_MS] = [6000, 500];

const cornersOf = ({ x, y, width, height }) => [
  [x, y],
  [x + width, y + height],
];

async function measure(app, photo) {
  const { page } = app;
  await app.drop(photo);
  await app.photo('large.jpg').waitFor();
  await page.getByRole('tab', { name: 'Segment' }).click();
  await app.button('Add label').click();
  await page.getByLabel('Label name').press('Enter');
  await app.settled();
  await page.waitForTimeout(FIRST_PAUSE_MS);
  const rows = [];
  for (const edit of SESSION) {
    await page.keyboard.press(String(edit.label));
    await page.evaluate(NEXT_DELAY);
    await app.drag(edit.box ? cornersOf(edit.box) : edit.points);
    rows.push({ gesture: edit.kind, label: edit.label, ...(await page.evaluate('window.delay')) });
    await page.waitForTimeout(PAUSE_MS);
  }
  return rows;
}

export default async function ({ picture }) {
  const home = mkdtempSync(join(tmpdir(), 'coalign-bench-'));
  const photo = join(home, 'large.jpg');
  await largePhoto(picture).jpeg({ quality: 92 }).toFile(photo);
  const app = await App.launch(home);
  try {
    const rows = await measure(app, photo);
    console.table(rows);
    const delays = rows.map(({ drawn }) => drawn).sort((a, b) => a - b);
    console.log(`median ${delays[delays.length >> 1]} ms, longest ${delays.at(-1)} ms`);
  } finally {
    await app.quit();
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }
}
