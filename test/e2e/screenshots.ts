// Makes the pictures in docs/images from the sample project, in the built app: npm run screenshots
import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import sharp from 'sharp';
import { Scratch } from '../../main/projects/scratch.ts';
import { saveSpecimen, specimen } from '../support/landmarks.ts';
import { App } from './app.ts';

const FOLDER = 'docs/images';

async function save(app: App, name: string): Promise<void> {
  await app.page.mouse.move(400, 20);
  await app.settled();
  await app.page.waitForFunction('[...document.images].every((image) => image.complete)');
  await sharp(await app.page.screenshot())
    .png({ compressionLevel: 9, adaptiveFiltering: true })
    .toFile(`${FOLDER}/${name}.png`);
}

async function align(app: App): Promise<void> {
  await app.button(/^Align \d photographs/).click();
  await app.page.getByText('Across the set').waitFor();
  await app.photo('bracket-3').click();
  await app.button('Swipe').click();
  await save(app, 'align');
}

async function segment(app: App): Promise<void> {
  await app.button(/^Things to cut out/).click();
  await app.button('Finish').click({ trial: true });
  await save(app, 'segment');
}

async function exportDialog(app: App): Promise<void> {
  await app.menu('export');
  await app.page.getByLabel('Preset', { exact: true }).selectOption('COCO');
  await app.page.getByLabel('Names', { exact: true }).fill('{n:3}-{name}');
  await save(app, 'export');
  await app.button('Cancel').click();
}

async function find(app: App): Promise<void> {
  await app.photo('coins').click();
  await app.page.getByRole('tab', { name: 'Find' }).click();
  await app.button('This one').click();
  await app.settled();
  await app.drag([
    [242, 91],
    [299, 148],
  ]);
  await app.button('Search 1 photograph').click();
  for (let accepted = 0; accepted < 3; accepted++) await app.button('Accept').click();
  await save(app, 'find');
}

async function restore(app: App): Promise<void> {
  await app.button(/^Things to cut out/).click();
  await app.photo('rocket').click();
  await app.page.getByRole('tab', { name: 'Restore' }).click();
  await app.button('Paint').click();
  await app.page.getByLabel('Brush size').fill('52');
  // prettier-ignore
  await app.drag([[447, 130], [447, 325]]);
  await app.button('Restore photograph').click();
  await app.page.getByText('Energy by cycle').waitFor();
  await save(app, 'restore');
}

async function structures(app: App): Promise<void> {
  await app.button(/^Things to cut out/).click();
  await app.page.getByRole('tab', { name: 'Structures' }).click();
  await app.photo('coins').click();
  await app.page.getByLabel('Look for').selectOption('circle');
  await app.button('Find circles').click();
  await app.page.getByRole('list', { name: 'Models' }).waitFor({ timeout: 120_000 });
  await save(app, 'structures');
}

async function landmarks(app: App, folder: string): Promise<void> {
  for (let seed = 1; seed <= 7; seed++) {
    const cover = seed === 6 ? [0.56, 0.5, 0.55, 0.45] : undefined;
    const made = specimen(seed, { width: 640, height: 540, zoom: 3, cover });
    await saveSpecimen(`${folder}/portrait-${seed}.png`, made, { marked: seed <= 4 });
  }
  await app.drop(folder);
  await app.photo('portrait-6').click();
  await app.page.getByRole('tab', { name: 'Landmarks' }).click();
  await app.willChoose(...[1, 2, 3, 4].map((seed) => `${folder}/portrait-${seed}.pts`));
  await app.button('Import points…').click();
  await app.button('Train and fit 3 photographs').click();
  await app.page.getByLabel('What was treated as covered').waitFor();
  await app.page.getByText('Imported points').waitFor({ state: 'hidden' });
  await save(app, 'landmarks');
}

mkdirSync(FOLDER, { recursive: true });
using home = new Scratch(tmpdir());
const app = await App.launch(home.path);
try {
  await app.resize(1440, 846);
  await app.button(/Try the sample/).click();
  await align(app);
  await segment(app);
  await exportDialog(app);
  await find(app);
  await restore(app);
  await structures(app);
  await landmarks(app, `${home.path}/Portraits`);
} finally {
  await app.quit();
}
