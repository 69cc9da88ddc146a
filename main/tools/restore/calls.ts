import { z } from 'zod';
import type { ImageRow } from '../../../db/images.ts';
import { box } from '../../../native-worker/api/geometry.ts';
import type { PaintStroke } from '../../../native-worker/tools/restore/api/restore.ts';
import { call, id } from '../../calls/call.ts';
import { onPhoto, photoJob, resultsExport, runJob, setJob, storeCalls } from '../../calls/tool-calls.ts';
import type { Project } from '../../projects/project.ts';
import { restoreExportOptions } from './api.ts';
import { exportRestorations } from './export.ts';
import { previewImage, restoreImage, restoreSet } from './run.ts';
import { restorations } from './store.ts';

export const calls = {
  ...storeCalls(restorations),
  run: photoJob('Restoring', restoreImage),
  runSet: setJob('Restoring', async (...args) => [...(await restoreSet(...args)).failures.values()]),
  export: resultsExport(restorations, restoreExportOptions, exportRestorations),

  preview: call(z.object({ imageId: id, crop: box }), ({ imageId, crop }, session) =>
    runJob(session, onPhoto(session, 'Previewing', imageId), previewImage, session.project.image(imageId), crop),
  ),
};

export function prepareSample(project: Project, image: ImageRow, { scratches }: { scratches?: PaintStroke[] }): void {
  if (scratches) restorations.saveSetup(project, image.setId, { strokes: { [image.id]: scratches } });
}
