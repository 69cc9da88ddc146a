import { implement } from '../../host/implement.ts';
import { readAnnotationsOperation, writeAnnotationsOperation } from './api/annotations.ts';
import { learnOperation } from './api/learn.ts';
import { refineOperation } from './api/refine.ts';
import { labelOperation, segmentOperation, writeExampleOperation, writeMasksOperation } from './api/segment.ts';

export const segmentOperations = {
  refine: implement(refineOperation, async () => (await import('./refine.ts')).runRefine),
  learn: implement(learnOperation, async () => (await import('./learn.ts')).runLearn),
  segment: implement(segmentOperation, async () => (await import('./segment.ts')).runSegment),
  label: implement(labelOperation, async () => (await import('./label.ts')).runLabel),
  writeMasks: implement(writeMasksOperation, async () => (await import('./write.ts')).runWriteMasks),
  writeExample: implement(writeExampleOperation, async () => (await import('./example.ts')).runWriteExample),
  writeAnnotations: implement(
    writeAnnotationsOperation,
    async () => (await import('./write-annotations.ts')).runWriteAnnotations,
  ),
  readAnnotations: implement(
    readAnnotationsOperation,
    async () => (await import('./read-annotations.ts')).runReadAnnotations,
  ),
};
