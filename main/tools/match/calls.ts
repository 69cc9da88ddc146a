import { z } from 'zod';
import type { Progress } from '../../../native-worker/api/operation.ts';
import { pairFiles } from '../../../native-worker/tools/match/api/pair.ts';
import { isPairMatch, matchExportOptions, matchSetup } from './api.ts';
import { chooseExportTarget } from '../../app/dialogs.ts';
import type { Session } from '../../app/session.ts';
import type { Engine } from '../../projects/engine.ts';
import { exportMatch } from './export.ts';
import { accept, handOver, handOverAll } from './hand-over.ts';
import { foundLabels, miniaturesOf, ownLabels, ownMasksIn } from './masks.ts';
import { loadMatch, loadPair, loadSetup, matchesIn, saveSetup } from './results.ts';
import { carryToSet, findCommonSubject, imagesInUse, matchPair } from './run.ts';
import { fileNameOf } from '../../projects/names.ts';
import { resultFile } from '../../projects/results.ts';
import { labelsOf } from '../segment/labels.ts';
import { call, id } from '../../calls/call.ts';

/** Runs a job whose current best is sent to the window, and gives its result's id. */
async function watched(
  session: Session,
  title: string,
  work: (engine: Engine) => Promise<{ id: number }>,
): Promise<number> {
  const result = await session.job(title, (engine) => {
    const progress = (report: Progress): void => {
      if (report.best) session.window.send('best', report.best);
      engine.progress(report);
    };
    return work({ ...engine, progress, run: (request, own = progress) => engine.run(request, own) });
  });
  return result.id;
}

const frame = z.object({ resultId: id, imageId: id });

export const matchCalls = {
  'match.setup': call(id, (setId, { project }) => loadSetup(project, setId)),

  'match.saveSetup': call(z.object({ setId: id, setup: matchSetup }), ({ setId, setup }, { project }) =>
    saveSetup(project, setId, setup),
  ),

  'match.overview': call(id, (setId, { project }) => ({
    results: matchesIn(project, setId),
    own: ownMasksIn(project, setId),
    labels: labelsOf(project),
  })),

  'match.carry': call(id, (setId, session) => {
    const { project } = session;
    const { carry: options = {} } = loadSetup(project, setId).options;
    return watched(session, `Carrying masks in ${project.set(setId).name}`, (engine) =>
      carryToSet(project, engine, setId, options),
    );
  }),

  'match.findSubject': call(id, (setId, session) => {
    const { project } = session;
    const { set: options = {} } = loadSetup(project, setId).options;
    return watched(session, `The subject of ${project.set(setId).name}`, (engine) =>
      findCommonSubject(project, engine, setId, imagesInUse(project, setId), options),
    );
  }),

  'match.pair': call(
    z.object({ imageIds: z.tuple([id, id]), preview: z.boolean() }),
    ({ imageIds, preview }, session) => {
      const { project } = session;
      const images = () => imageIds.map((imageId) => project.image(imageId));
      const saved = loadSetup(project, images()[0].setId).options.pair;
      const options = { ...saved, model: preview ? 'single-layer' : saved?.model };
      return watched(session, `Matching ${images().map(fileNameOf).join(' and ')}`, (engine) =>
        matchPair(project, engine, images(), options),
      );
    },
  ),

  'match.found': call(frame, ({ resultId, imageId }, { project, live }) =>
    foundLabels(project, live, loadMatch(project, resultId), imageId),
  ),

  'match.own': call(id, (imageId, { project, live }) => ownLabels(project, live, imageId)),

  'match.miniatures': call(id, (resultId, { project, live }) => {
    const match = loadMatch(project, resultId);
    return isPairMatch(match) ? {} : miniaturesOf(project, live, match);
  }),

  'match.flows': call(id, async (resultId, { project, live }) => {
    const pathOf = (name: string): string => resultFile(project, loadPair(project, resultId).id, name);
    const files = [1, 2].map(pairFiles).map(({ flow, mask }) => ({ flow: pathOf(flow), mask: pathOf(mask) }));
    return (await live.run({ operation: 'readSketches', inputs: { files }, out: project.file('cache') })).sketches;
  }),

  'match.handOver': call(frame, ({ resultId, imageId }, { project, live }) =>
    handOver(project, live, loadMatch(project, resultId), imageId),
  ),

  'match.handOverAll': call(id, (resultId, session) => {
    const { project } = session;
    return session.job('Sending masks to Segment', (engine) =>
      handOverAll(project, engine, loadMatch(project, resultId)),
    );
  }),

  'match.accept': call(frame.partial({ resultId: true }), ({ resultId, imageId }, { project, live }) =>
    accept(project, live, resultId === undefined ? undefined : loadMatch(project, resultId), imageId),
  ),

  'match.export': call(
    z.object({ resultId: id, options: matchExportOptions }),
    async ({ resultId, options }, session) => {
      const { project } = session;
      const match = loadMatch(project, resultId);
      const target = await chooseExportTarget(session);
      return session.job(`Exporting ${project.set(match.setId).name}`, (engine) =>
        exportMatch(project, engine, match, options, target),
      );
    },
  ),
};
