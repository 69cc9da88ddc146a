import type Sharp from 'sharp';
import { builtFile } from '../../parallel/built-file.ts';
import { loadBundle } from '../../parallel/code-cache.ts';

/** On Linux, native sharp's GLib collides with the one that Electron links. COALIGN_SHARP=wasm shows that path in Node. */
const needsWebAssembly =
  process.env.COALIGN_SHARP === 'wasm' || (process.platform === 'linux' && 'electron' in process.versions);

function refuseNativeCode(): never {
  throw Object.assign(new Error('native sharp is not wanted here'), { code: 'ERR_DLOPEN_DISABLED' });
}

function load(): typeof Sharp {
  const dlopen = process.dlopen.bind(process);
  // sharp has no switch for its WebAssembly build, and takes it only when the native one fails to load.
  if (needsWebAssembly) process.dlopen = refuseNativeCode;
  try {
    return loadBundle<typeof Sharp>(builtFile('sharp.cjs')).exports;
  } finally {
    process.dlopen = dlopen;
  }
}

/** The build of sharp that is safe in this process. Import it from here, never from the package. */
export const sharp = load();

// The cache would hold on to memory and open files, and serve old pixels after a file has changed.
sharp.cache(false);
