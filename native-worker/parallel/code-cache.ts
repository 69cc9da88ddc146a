// Loads a bundle with the bytecode that the build saved for it, which spares each start most of its parsing.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

export interface Bundle<Exports> {
  exports: Exports;
  /** Saves the bytecode of everything that has run so far. */
  saveCodeCache(): void;
}

function readIfPresent(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

/** Runs a CommonJS file. Another version of V8 ignores the cache and parses as usual. */
export function loadBundle<Exports>(file: string): Bundle<Exports> {
  const cacheFile = `${file}.cache`;
  const source = `(function (module, require, __filename, __dirname) {${readFileSync(file, 'utf8')}\n})`;
  const script = new Script(source, { filename: file, cachedData: readIfPresent(cacheFile) });
  const module = { exports: {} as Exports };
  (script.runInThisContext() as (...args: unknown[]) => void)(module, createRequire(file), file, dirname(file));
  return { exports: module.exports, saveCodeCache: () => writeFileSync(cacheFile, script.createCachedData()) };
}
