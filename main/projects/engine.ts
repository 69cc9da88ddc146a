import type { Progress } from '../../native-worker/api/operation.ts';
import type { Inspection } from '../../native-worker/host/protocol.ts';
import type { OperationName, Report, Request } from '../../native-worker/tools/index.ts';
import type { Interim } from '../api/events.ts';

/** What work on a project needs of the engine. The app's is in other processes; the command line's is in its own. */
export interface Engine {
  /** `progress` takes the operation's reports in place of the job, when the operation is only a part of it. */
  run<Name extends OperationName>(request: Request<Name>, progress?: Engine['progress']): Promise<Report<Name>>;
  /** These are the limits that the user has set. Within them, a job may run several operations at once. */
  limits?: Pick<Request, 'threads' | 'memory'>;
  inspect(file: string): Promise<Inspection>;
  /** Reports work between operations, which report their own. Throws once the job has been cancelled. */
  progress: (progress: Progress) => void;
  /** Shows a job's results as they come. It is missing where nobody is watching. */
  show?: (interim: Interim) => void;
}
