import { z } from 'zod';
import { type LearnedSettings, learnedSettings, SETTINGS_VERSION } from '../../tools/segment/api/crf-settings.ts';
import { inputError } from '../../api/errors.ts';
import { readJson } from '../files/text.ts';

const NOT_SETTINGS = 'it is not a settings.json from coalign learn';

export async function readLearnedSettings(file: string): Promise<LearnedSettings> {
  const content = await readJson(file);
  if (z.object({ version: z.int().gt(SETTINGS_VERSION) }).safeParse(content).success)
    throw inputError(file, 'it was written by a later version of Coalign; update to use it');
  const parsed = learnedSettings.safeParse(content);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw inputError(file, `${NOT_SETTINGS} (${z.core.toDotPath(path)}: ${message})`);
}
