import { z } from 'zod';
import { inputError } from '../api/errors.ts';
import { invert } from '../api/geometry.ts';
import { TRANSFORMS_FORMAT, TRANSFORMS_VERSION, transforms, type Transforms } from '../api/transforms.ts';
import type { OutputFolder } from './output-folder.ts';
import { readJson } from './text.ts';

export const TRANSFORMS_FILE = 'transforms.json';

const label = z.object({ format: z.literal(TRANSFORMS_FORMAT), version: z.number().catch(NaN) });

export async function readTransforms(file: string): Promise<Transforms> {
  const json = await readJson(file);
  const version = label.safeParse(json).data?.version;
  if (version === undefined) throw inputError(file, `it is not a ${TRANSFORMS_FILE} as \`coalign align\` writes one`);
  if (version > TRANSFORMS_VERSION) throw inputError(file, `it is of version ${version}, which needs a newer Coalign`);
  const parsed = transforms.safeParse(json);
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw inputError(file, `${z.core.toDotPath(path)}: ${message}`);
  }
  const singular = parsed.data.frames.findIndex(({ matrix }) => matrix && !invert(matrix).every(Number.isFinite));
  if (singular >= 0) throw inputError(file, `frames[${singular}].matrix: it has no inverse`);
  return parsed.data;
}

export const writeTransforms = (out: OutputFolder, content: Transforms, name = TRANSFORMS_FILE): Promise<void> =>
  out.write(name, `${JSON.stringify(content, null, 2)}\n`);
