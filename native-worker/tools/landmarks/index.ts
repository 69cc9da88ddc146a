import { implement } from '../../host/implement.ts';
import {
  placeLandmarksOperation,
  previewModelOperation,
  trainLandmarksOperation,
  writeLandmarksOperation,
} from './api/landmarks.ts';

export const landmarksOperations = {
  trainLandmarks: implement(trainLandmarksOperation, async () => (await import('./train.ts')).runTrain),
  placeLandmarks: implement(placeLandmarksOperation, async () => (await import('./place.ts')).runPlace),
  previewModel: implement(previewModelOperation, async () => (await import('./preview.ts')).runPreview),
  writeLandmarks: implement(writeLandmarksOperation, async () => (await import('./write.ts')).runWrite),
};
