// Measures a one-thread run's total work and its critical path, from which the speed-up on more cores follows.
import { writeFileSync } from 'node:fs';
import { performance } from 'node:perf_hooks';
import { isMainThread } from 'node:worker_threads';

/** What it costs to wake the other threads for a loop or a batch. */
const FORK_MILLISECONDS = 0.005;

/** Parts of the work that could run side by side, though they are timed one after another. */
export class Fork {
  private total = 0;
  private longest = 0;

  /** @param serial How long the parts have spent on a thread that they must share. */
  constructor(
    private readonly profile: Profile,
    private readonly serial = (): number => 0,
  ) {}

  /** Times one part, until it is disposed of. */
  part(): Disposable {
    const start = this.profile.criticalPath;
    return {
      [Symbol.dispose]: () => {
        const length = this.profile.criticalPath - start;
        this.total += length;
        this.longest = Math.max(this.longest, length);
      },
    };
  }

  /** Takes all but the longest part off the critical path. */
  join(): void {
    this.profile.spared += Math.max(0, this.total - Math.max(this.longest, this.serial()) - FORK_MILLISECONDS);
  }
}

class Profile {
  /** Milliseconds of work that lie off the critical path. */
  spared = 0;
  /** Milliseconds spent in background tasks, which on more threads leave the event loop free. */
  background = 0;

  get criticalPath(): number {
    return performance.now() - this.spared;
  }

  fork(): Fork {
    return new Fork(this);
  }

  /** For parts that await. Whatever they do outside their tasks still takes turns on this thread. */
  forkAsync(): Fork {
    const busy = (): number => performance.eventLoopUtilization().active - this.background;
    const start = busy();
    return new Fork(this, () => busy() - start);
  }

  loop(count: number, grain: number, chunk: (begin: number, end: number) => void): void {
    const fork = this.fork();
    for (let begin = 0; begin < count; begin += grain) {
      using _ = fork.part();
      chunk(begin, Math.min(begin + grain, count));
    }
    fork.join();
  }
}

function startProfile(file: string): Profile {
  const started = new Profile();
  const seconds = (): object => ({ work: performance.now() / 1000, criticalPath: started.criticalPath / 1000 });
  process.on('exit', () => writeFileSync(file, JSON.stringify(seconds())));
  return started;
}

const file = process.env.COALIGN_PROFILE;

/** Present if COALIGN_PROFILE names the file to write. Use it with `--threads 1`. */
export const profile = file && isMainThread ? startProfile(file) : undefined;
