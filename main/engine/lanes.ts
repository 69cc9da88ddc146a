import type { Report } from '../../native-worker/tools/index.ts';
import { settings, type Settings } from '../api/settings.ts';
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
