// The app uses sharp's WebAssembly build on Linux, so every file test runs on that too.
import { expect, test, vi } from 'vitest';

vi.stubEnv('COALIGN_SHARP', 'wasm');
const { sharp } = await import('../../../../native-worker/io/images/sharp.ts');

test('the WebAssembly build is the one loaded', () => {
  expect(sharp.versions.emscripten).toBeDefined();
});

await import('./decode.test.ts');
await import('./decoders.test.ts');
await import('./pages.test.ts');
await import('./large-tiffs.test.ts');
await import('./encode.test.ts');
await import('./labels.test.ts');
