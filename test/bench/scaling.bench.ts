// Each whole command on one core and on all, and what its total work and critical path promise on more.
import { readFileSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Scratch } from '../../main/projects/scratch.ts';
import { jobs, run } from './commands.ts';
import { rounded } from './measure.ts';

/** Brent's bound, which any scheduler meets that leaves no core idle while work waits. Memory bandwidth is not in it. */
const derivedSpeedUp = ({ work, criticalPath }, cores) => work / ((work - criticalPath) / cores + criticalPath);

export default async function () {
  using scratch = new Scratch(tmpdir());
  const file = join(scratch.path, 'profile.json');
  const table = {};
  for (const [name, argsFor] of jobs()) {
    const args = await argsFor(1);
    const [one, all] = [run(args, { alone: true }), run(args)];
    run(args, { alone: true, env: { COALIGN_PROFILE: file } });
    const profile = JSON.parse(readFileSync(file, 'utf8'));
    table[name] = {
      s: rounded(all.seconds),
      MB: all.megabytes,
      same: one.hash === all.hash,
      [`speed-up on ${availableParallelism()}`]: rounded(one.seconds / all.seconds),
      'work s': rounded(profile.work),
      'critical path s': rounded(profile.criticalPath),
      'derived for 8': rounded(derivedSpeedUp(profile, 8), 2),
      'derived for 16': rounded(derivedSpeedUp(profile, 16), 2),
    };
  }
  console.table(table);
}
