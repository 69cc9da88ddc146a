// A few of each kind of kill. `npm run soak` makes a thousand.
import { Random } from '../../native-worker/solvers/random.ts';
import { killApp } from '../soak/app.ts';
import { killCommands } from '../soak/commands.ts';
import { killWriters } from '../soak/writers.ts';
import { test } from './fixtures.ts';

test('a killed writer loses no acknowledged work', ({ home }) => killWriters(home, 10, new Random(1)));

test('a killed command can be run again', ({ home }) => killCommands(home, 3, new Random(1)));

test('the app and its engines can be killed', ({ home, launch }) => killApp(home, launch, 2, new Random(1)));
