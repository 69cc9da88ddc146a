import { existsSync } from 'node:fs';
import { copyFile, mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { BINDING_NAME, lacksBinding } from '../../db/binding.ts';
import { announce, ROOT, SetupError } from '../../main/setup/shell.ts';
import { compiledSqlite } from '../../main/setup/sqlite.ts';
import { requirePrograms } from './system.ts';

/** Puts the compiled binding where db/binding.ts looks for it. */
export async function installCompiledSqlite(): Promise<void> {
  const target = join(ROOT, 'dist/native', `${BINDING_NAME}.node`);
  if (existsSync(target)) return;
  const binding = await compiledSqlite(() => requirePrograms({ 'g++': 'g++', make: 'make', python3: 'python3' }));
  await mkdir(dirname(target), { recursive: true });
  await copyFile(binding, target);
}

/** For the running Node. Only `coalign project` needs it, so a machine with no compiler still gets all the rest. */
export async function buildSqlite(): Promise<void> {
  if (!lacksBinding()) return;
  try {
    await installCompiledSqlite();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    announce(`${error.message}\nUntil that is mended, \`coalign project\` needs Node 22.14 or later.`);
  }
}
