import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { localEngine } from '../../main/projects/local-engine.ts';
import { Project } from '../../main/projects/project.ts';
import { temporaryFolder } from './files.ts';

/** An empty project in a temporary folder, `home`, and an engine to work on it. */
export function temporaryProject() {
  const home = realpathSync(temporaryFolder());
  const project = Project.create(join(home, 'Test'));
  onTestFinished(() => project[Symbol.dispose]());
  return { home, project, engine: localEngine() };
}
