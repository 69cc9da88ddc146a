// Makes the pictures in docs/images from the sample project, in the built app: npm run screenshots
// To look over the app instead: npm run screenshots -- --out FOLDER --size 1280x720 --density 2 --theme light [NAME...]
import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { parseArgs } from 'node:util';
import sharp from 'sharp';
import { Scratch } from '../../main/projects/scratch.ts';
import { App } from './app.ts';

const option = (initial: string) => ({ type: 'string', default: initial }) as const;
const { values, positionals } = parseArgs({
  options: { out: option('docs/images'), size: option('1440x846'), density: option('1'), theme: option('dark') },
  allowPositionals: true,
});

async function save(app: App, name: string, [x, y] = [200, 20]): Promise<void> {
  await app.page.mouse.move(x, y);
  await app.settled();
  await app.page.waitForFunction(() => [...document.images].every((image) => image.complete));
  await sharp(await app.page.screenshot())
    .png({ compressionLevel: 9, adaptiveFiltering: true })
    .toFile(`${values.out}/${name}.png`);
}

/** Opens one of the sample's sets, which brings up its tool, presses the tool's button, and waits for the result. */
async function run(app: App, set: string, button: string | RegExp): Promise<void> {
  await app.button(new RegExp(`^${set}`)).click();
  await app.settled();
  await app.button(button).click();
  await app.page.getByRole('group', { name: 'History' }).waitFor({ timeout: 300_000 });
}

const SCENES: Record<string, (app: App) => Promise<void>> = {
  async align(app) {
    await run(app, 'Simulated bracket', /^Align \d photographs/);
    await app.photo('bracket-3').click();
    await app.button('Swipe').click();
    await save(app, 'align');
  },

  async segment(app) {
    await app.button(/^Things to cut out/).click();
    await app.button('Finish').click({ trial: true });
    await save(app, 'segment');
    await app.menu('export');
    await app.page.getByLabel('Preset', { exact: true }).selectOption('COCO');
    await app.page.getByLabel('Names', { exact: true }).fill('{n:3}-{name}');
    await save(app, 'export');
    await app.button('Cancel').click();
  },

  async find(app) {
    await run(app, 'Coins to find', 'Search 1 photograph');
    for (let accepted = 0; accepted < 3; accepted++) await app.button('Accept').click();
    await save(app, 'find');
  },

  async match(app) {
    await run(app, 'Composed cups', 'Carry to 5 photographs');
    await app.photo('cup-1').and(app.page.locator('[aria-selected=false]')).waitFor();
    await save(app, 'match');
    await app.photo('cup-3').click();
    await app.button('Pair').click();
    await app.page.getByLabel('With').selectOption({ label: 'cup-2.jpg' });
    await app.button('Match the pair').click();
    await app.page.getByText('Energy by sweep').waitFor({ timeout: 300_000 });
    await app.button('Flow').click();
    await app.settled();
    await save(app, 'match-pair', await app.locate([340, 320]));
  },

  async structures(app) {
    await run(app, 'Coins to measure', 'Find circles');
    await save(app, 'structures');
  },

  async depth(app) {
    await run(app, 'Simulated room', 'Find depth');
    await app.settled();
    await save(app, 'depth', await app.locate([300, 350]));
  },

  async restore(app) {
    await run(app, 'Simulated damage', 'Restore photograph');
    await save(app, 'restore');
  },

  async landmarks(app) {
    await run(app, 'Simulated portraits', 'Train and fit 3 photographs');
    await app.settled();
    await app.photo('cat-6').click();
    await app.page.getByLabel('What was treated as covered').waitFor();
    await save(app, 'landmarks');
  },
};

mkdirSync(values.out, { recursive: true });
using home = new Scratch(tmpdir());
const app = await App.launch(home.path, [`--force-device-scale-factor=${values.density}`]);
try {
  const [width, height] = values.size.split('x').map(Number);
  await app.resize(width, height);
  await app.page.emulateMedia({ colorScheme: values.theme as 'dark' | 'light' });
  await app.button(/Try the sample/).click();
  for (const name of positionals.length > 0 ? positionals : Object.keys(SCENES)) await SCENES[name](app);
} finally {
  await app.quit();
}
