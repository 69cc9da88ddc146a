// Obtains what the app needs beyond npm's packages: npm run setup [-- --official]
import { parseArgs } from 'node:util';
import { hasDisplay, requireXvfb } from './setup/display.ts';
import { announceFallback, obtainElectron } from './setup/electron.ts';
import { script } from '../main/setup/shell.ts';

const { values } = parseArgs({ options: { official: { type: 'boolean', default: false } } });

await script(async () => {
  announceFallback(await obtainElectron({ retryOfficial: values.official }));
  if (!hasDisplay()) requireXvfb();
});
