import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Node 20 has no `using` declarations of its own.
  oxc: { target: 'node20' },
  test: { include: ['test/**/*.test.ts'], maxWorkers: '100%', testTimeout: 120_000, hookTimeout: 120_000 },
});
