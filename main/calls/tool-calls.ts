// Every tool's calls are made from these.
import { z } from 'zod';
import type { ImageRow } from '../../db/images.ts';
import type { CommonRecipe, ResultRow } from '../../db/results.ts';
import type { Interim } from '../api/events.ts';
import { chooseExportTarget, choosePaths } from '../app/dialogs.ts';
import type { Session } from '../app/session.ts';
import type { Engine } from '../projects/engine.ts';
import type { Exporter } from '../projects/exporter.ts';
import { fileNameOf } from '../projects/names.ts';
import type { Project } from '../projects/project.ts';
import type { ToolStore } from '../projects/tool-store.ts';
import { call, id } from './call.ts';

type Work<Args extends unknown[], Output> = (project: Project, engine: Engine, ...args: Args) => Promise<Output>;

export const storeCalls = <Setup, Result extends ResultRow<CommonRecipe>>(store: ToolStore<Setup, Result>) => ({
  setup: call(id, (setId, { project }) => store.setup(project, setId)),
  saveSetup: call(z.object({ setId: id, setup: store.schema }), ({ setId, setup }, { project }) =>
    project.sets.saveSetup(project.set(setId).id, store.tool, setup),
  ),
  result: call(id, (resultId, { project }) => store.result(project, resultId)),
  results: call(id, (setId, { project }) => store.results(project, setId)),
});

/** Runs `work` on the open project in the jobs bar, and sends the window whatever it shows meanwhile. */
export function runJob<Args extends unknown[], Output>(
  session: Session,
  title: string,
  work: Work<Args, Output>,
  ...args: Args
): Promise<Output> {
  const { project, window } = session;
  project.checkWritable();
  const show = (interim: Interim): void => window.send('interim', interim);
  return session.job(title, (engine) => work(project, { ...engine, show }, ...args));
}

// These two make a job's title from what it does and what it works on.

export const onSet = ({ project }: Session, doing: string, setId: number): string =>
  `${doing} ${project.set(setId).name}`;

export const onPhoto = ({ project }: Session, doing: string, imageId: number): string =>
  `${doing} ${fileNameOf(project.image(imageId))}`;

/** Makes a call that takes a set's id and runs a job on that set. */
export const setJob = <Output>(doing: string, work: Work<[setId: number], Output>) =>
  call(id, (setId, session) => runJob(session, onSet(session, doing, setId), work, setId));

/** Makes a call that runs a job on one photograph. It is looked up in the job, which first notices any change to it. */
export const photoJob = <Output>(doing: string, work: Work<[image: ImageRow], Output>) =>
  call(id, (imageId, session) =>
    runJob(session, onPhoto(session, doing, imageId), (project, engine) =>
      work(project, engine, project.image(imageId)),
    ),
  );

/** Asks for a folder, and exports to it as a job. */
export async function runExport<Subject, Options>(
  session: Session,
  setId: number,
  write: Exporter<Subject, Options>,
  subject: Subject,
  options: Options,
) {
  const title = onSet(session, 'Exporting', setId);
  const [{ project }, target] = [session, await chooseExportTarget(session)];
  return session.job(title, (engine) => write(project, engine, subject, options, target));
}

/** Makes the call that exports one result. */
export const resultExport = <Result extends ResultRow<CommonRecipe>, Options, Given>(
  store: Pick<ToolStore<unknown, Result>, 'result'>,
  schema: z.ZodType<Options, Given>,
  write: Exporter<Result, Options>,
) =>
  call(z.object({ resultId: id, options: schema }), ({ resultId, options }, session) => {
    const result = store.result(session.project, resultId);
    return runExport(session, result.setId, write, result, options);
  });

/** Makes the call that exports a result for each of several photographs. */
export const resultsExport = <Result extends ResultRow<CommonRecipe>, Options, Given>(
  store: Pick<ToolStore<unknown, Result>, 'result'>,
  schema: z.ZodType<Options, Given>,
  write: Exporter<Result[], Options>,
) =>
  call(z.object({ resultIds: z.array(id).min(1), options: schema }), ({ resultIds, options }, session) => {
    const results = resultIds.map((resultId) => store.result(session.project, resultId));
    return runExport(session, results[0].setId, write, results, options);
  });

/** Some systems' dialogs match extensions by case. */
export const filterFor = (name: string, extensions: string[]) => [
  { name, extensions: extensions.flatMap((extension) => [extension, extension.toUpperCase()]) },
];

export const chooseFile = async (
  session: Session,
  title: string,
  kind: string,
  extensions: string[],
): Promise<string> =>
  (await choosePaths(session, { title, properties: ['openFile'], filters: filterFor(kind, extensions) }))[0];
