import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { type LearnedSettings, learnedSettings, SETTINGS_VERSION } from '../api/crf-settings.ts';
import { inputError } from '../api/errors.ts';
import { explain } from './file-errors.ts';

const NOT_SETTINGS = 'it is not a settings.json from coalign learn';

export async function readLearnedSettings(file: string): Promise<LearnedSettings> {
  const content = await readFile(file, 'utf8')
    .then((text): unknown => JSON.parse(text))
    .catch((error: unknown) => {
      throw error instanceof SyntaxError ? inputError(file, NOT_SETTINGS) : explain(error, 'input', file);
    });
  if (z.object({ version: z.int().gt(SETTINGS_VERSION) }).safeParse(content).success)
    throw inputError(file, 'it was written by a later version of Coalign; update to use it');
  const parsed = learnedSettings.safeParse(content);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw inputError(file, `${NOT_SETTINGS} (${z.core.toDotPath(path)}: ${message})`);
}
