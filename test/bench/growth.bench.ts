// How each whole command's time and memory grow with ten times as much of the last thing in its name.
import { jobs, run } from './commands.ts';
import { rounded } from './measure.ts';

export default async function () {
  const table = {};
  for (const [name, argsFor] of jobs()) {
    const [usual, tenfold] = [run(await argsFor(1)), run(await argsFor(10))];
    table[name] = {
      s: rounded(usual.seconds),
      MB: usual.megabytes,
      '×10 s': rounded(tenfold.seconds),
      '×10 MB': tenfold.megabytes,
    };
  }
  console.table(table);
}
