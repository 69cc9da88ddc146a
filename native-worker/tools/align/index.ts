import { implement } from '../../host/implement.ts';
import { alignOperation } from './api/align.ts';
import { renderOperation } from './api/render.ts';

export const alignOperations = {
  align: implement(alignOperation, async () => (await import('./align.ts')).runAlign),
  render: implement(renderOperation, async () => (await import('./render/render.ts')).runRender),
};
