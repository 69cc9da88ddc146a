import { z } from 'zod';
import { pairFiles } from '../../../native-worker/tools/match/api/pair.ts';
import { call, id } from '../../calls/call.ts';
import { resultExport, runJob, setJob, storeCalls } from '../../calls/tool-calls.ts';
import { fileNameOf } from '../../projects/names.ts';
import { resultFile } from '../../projects/results.ts';
import { imagesOf } from '../../projects/tool-store.ts';
import { labelsOf } from '../segment/labels.ts';
import { isPairMatch, matchExportOptions } from './api.ts';
import { exportMatch } from './export.ts';
import { accept, handOver, handOverAll } from './hand-over.ts';
import { foundLabels, miniaturesOf, ownLabels, ownMasksIn } from './masks.ts';
import { carryToSet, findCommonSubject, matchPair } from './run.ts';
import { matches } from './store.ts';

const frame = z.object({ resultId: id, imageId: id });
const pair = z.object({ imageIds: z.tuple([id, id]), preview: z.boolean() });

export const calls = {
  ...storeCalls(matches),
  carry: setJob('Carrying masks in', carryToSet),
  findSubject: setJob('The subject of', findCommonSubject),
  export: resultExport(matches, matchExportOptions, exportMatch),

  overview: call(id, (setId, { project }) => ({
    results: matches.results(project, setId),
    own: ownMasksIn(project, setId),
    labels: labelsOf(project),
  })),

  pair: call(pair, ({ imageIds, preview }, session) => {
    const images = imageIds.map((imageId) => session.project.image(imageId));
    const saved = matches.setup(session.project, images[0].setId).options.pair;
    const options = { ...saved, model: preview ? 'single-layer' : saved?.model };
    const title = `Matching ${images.map(fileNameOf).join(' and ')}`;
    // The job first reads any original that has changed, so the photographs are looked up again.
    return runJob(session, title, (project, engine) =>
      matchPair(project, engine, imagesOf(project, { images }), options),
    );
  }),

  found: call(frame, ({ resultId, imageId }, { project, live }) =>
    foundLabels(project, live, matches.result(project, resultId), imageId),
  ),

  own: call(id, (imageId, { project, live }) => ownLabels(project, live, imageId)),

  miniatures: call(id, (resultId, { project, live }) => {
    const match = matches.result(project, resultId);
    return isPairMatch(match) ? {} : miniaturesOf(project, live, match);
  }),

  flows: call(id, async (resultId, { project, live }) => {
    const pathOf = (name: string): string => resultFile(project, resultId, name);
    const files = [1, 2].map(pairFiles).map(({ flow, mask }) => ({ flow: pathOf(flow), mask: pathOf(mask) }));
    return (await live.run({ operation: 'readSketches', inputs: { files }, out: project.file('cache') })).sketches;
  }),

  handOver: call(frame, ({ resultId, imageId }, { project, live }) =>
    handOver(project, live, matches.result(project, resultId), imageId),
  ),

  handOverAll: call(id, (resultId, session) =>
    runJob(session, 'Sending masks to Segment', handOverAll, matches.result(session.project, resultId)),
  ),

  accept: call(frame.partial({ resultId: true }), ({ resultId, imageId }, { project, live }) =>
    accept(project, live, resultId === undefined ? undefined : matches.result(project, resultId), imageId),
  ),
};
