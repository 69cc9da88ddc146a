import type { Request } from '../../native-worker/tools/index.ts';
import type { Engine } from './engine.ts';

/** The engine in this process, for the command line. Electron's main process must not load it. */
export function localEngine(
  tuning: Pick<Request, 'threads' | 'seed'> = {},
  progress: Engine['progress'] = () => {},
): Engine {
  return {
    async run(request, own = progress) {
      const { runOperation } = await import('../../native-worker/host/run.ts');
      return runOperation({ ...tuning, ...request }, { progress: own });
    },
    limits: tuning,
    inspect: async (file) => (await import('../../native-worker/pictures/inspect.ts')).inspect(file),
    progress,
  };
}
