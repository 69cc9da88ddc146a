import { z } from 'zod';
import type { DepthMap } from '../../../native-worker/tools/depth/api/depth.ts';
import { depthExportOptions, depthSetup } from './api.ts';
import { chooseExportTarget } from '../../app/dialogs.ts';
import { exportDepths, selectByDepth } from './hand-over.ts';
import { depthsIn, loadDepth, loadMap, loadSetup, saveSetup } from './results.ts';
import { findDepth } from './run.ts';
import { fileNameOf } from '../../projects/names.ts';
import { call, id } from '../../calls/call.ts';

/** For each photograph that is being solved, the current best that the window has not fetched yet. */
const unseen = new Map<number, DepthMap>();

export const depthCalls = {
  'depth.setup': call(id, (setId, { project }) => loadSetup(project, setId)),

  'depth.saveSetup': call(z.object({ setId: id, setup: depthSetup }), ({ setId, setup }, { project }) =>
    saveSetup(project, setId, setup),
  ),

  'depth.results': call(id, (setId, { project }) => depthsIn(project, setId)),

  'depth.map': call(id, (resultId, { project, live }) => loadMap(project, live, loadDepth(project, resultId))),

  'depth.run': call(id, async (imageId, session) => {
    const { project } = session;
    const image = project.image(imageId);
    const setup = loadSetup(project, image.setId);
    try {
      return await session.job(`Depth of ${fileNameOf(image)}`, (engine) =>
        findDepth(project, engine, image, setup, (best) => unseen.set(imageId, best)),
      );
    } finally {
      unseen.delete(imageId);
    }
  }),

  'depth.best': call(id, (imageId) => {
    const best = unseen.get(imageId);
    unseen.delete(imageId);
    return best;
  }),

  'depth.toSegment': call(
    z.object({ resultId: id, selection: z.tuple([z.number(), z.number()]) }),
    ({ resultId, selection }, session) => {
      const { project } = session;
      const result = loadDepth(project, resultId);
      return session.job('Making a mask of the selection', (engine) =>
        selectByDepth(project, engine, result, selection),
      );
    },
  ),

  'depth.export': call(
    z.object({ resultIds: z.array(id).min(1), options: depthExportOptions }),
    async ({ resultIds, options }, session) => {
      const { project } = session;
      const results = resultIds.map((resultId) => loadDepth(project, resultId));
      const target = await chooseExportTarget(session);
      const title = `Exporting ${project.set(results[0].setId).name}`;
      return session.job(title, (engine) => exportDepths(project, engine, results, options, target));
    },
  ),
};
