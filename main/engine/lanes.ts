import type { Report } from '../../native-worker/tools/index.ts';
import { settings, type Settings } from '../api/settings.ts';
import { logFailure } from '../app/log.ts';
import type { Engine } from '../projects/engine.ts';
import { startEngine } from './engine-process.ts';
import { cancellation, type Control, Lane } from './lane.ts';

const spawner = (name: string) => () => startEngine(name);

/** The user's settings, which hold for every engine. */
export const tuning: { current: Settings } = { current: settings.parse({}) };

/** The same engine in separate processes, each started when first needed, so that no kind of work waits for another. */
export const lanes = {
  /** Whatever appears in the jobs bar. */
  jobs: new Lane(spawner('jobs')),
  /** An editor's strokes. Its operations may keep a cache between calls. */
  live: new Lane(spawner('live')),
  tiles: new Lane(spawner('tiles'), false),
  /** Reads headers and makes thumbnails. */
  library: new Lane(spawner('library'), false),
};

/** Starts the engines that a first photograph needs, one at a time so that the window keeps a core. */
export async function warmPictureLanes(): Promise<void> {
  try {
    for (const lane of [lanes.library, lanes.tiles]) await lane.call('prepare', undefined);
  } catch (error) {
    logFailure(error);
  }
}

/** By then the first photograph is sharp, and nobody has yet asked for a job on it. */
const JOBS_DELAY_MS = 700;
let jobsTimer: NodeJS.Timeout | undefined;

/** Call it whenever a picture has been shown. */
export function warmJobsSoon(): void {
  jobsTimer ??= setTimeout(() => lanes.jobs.keepWarm(), JOBS_DELAY_MS).unref();
}

/** An engine whose operations run in `lane`. */
export function engineOn(lane: Lane, control: Control = {}): Engine {
  const { signal } = control;
  return {
    run: (request, progress = control.progress) =>
      lane.call(
        'run',
        { threads: tuning.current.threads, memory: tuning.current.memory, ...request },
        { signal, progress, overlaps: lane === lanes.jobs },
      ) as Promise<Report<never>>,
    limits: tuning.current,
    inspect: (file) => lanes.library.call('inspect', file, { signal }),
    progress(progress) {
      if (signal?.aborted) throw cancellation();
      control.progress?.(progress);
    },
  };
}
