// `npm run soak`. SOAK_SEED picks other moments, and SOAK_SHARE=0.1 makes a tenth of the kills.
import { Random } from '../../native-worker/solvers/random.ts';
import { test } from '../e2e/fixtures.ts';
import { killApp } from './app.ts';
import { killCommands } from './commands.ts';
import { killWriters } from './writers.ts';

const random = () => new Random(Number(process.env.SOAK_SEED ?? 1));
const [WRITERS, COMMANDS, APPS] = [880, 80, 40].map((all) => Math.ceil(all * Number(process.env.SOAK_SHARE ?? 1)));

test(`${WRITERS} kills of a process that edits, stores, purges, exports and backs up`, async ({ home }) => {
  console.log('Killed while:', await killWriters(home, WRITERS, random()));
});

test(`${COMMANDS} kills of commands`, ({ home }) => killCommands(home, COMMANDS, random()));

test(`${APPS} kills of the app and its engines, in turn`, ({ home, launch }) => killApp(home, launch, APPS, random()));
