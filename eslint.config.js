import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import svelte from 'eslint-plugin-svelte';
import globals from 'globals';
import ts from 'typescript-eslint';

const forbid = (files, group, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] },
});

export default defineConfig(
  globalIgnores(['dist', 'release', '**/generated', 'test-results', '.cache']),
  js.configs.recommended,
  ts.configs.strict,
  svelte.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['{main,db,native-worker,scripts}/**/*.ts'],
    ignores: ['**/kernels/**'],
    extends: [ts.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
  },
  { files: ['renderer/**', 'test/e2e/**'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.svelte', '**/*.svelte.ts'], languageOptions: { parserOptions: { parser: ts.parser } } },
  forbid(
    ['native-worker/solvers/**'],
    ['node:*', 'electron', 'sharp', 'better-sqlite3', '**/io/*', '**/host/*'],
    'Solvers are plain functions over typed arrays.',
  ),
  forbid(
    ['renderer/**'],
    ['node:*', 'electron', '**/native-worker/*/**/*.ts', '!**/native-worker/**/api/*.ts'],
    'The renderer knows the engine only through its api folders.',
  ),
  forbid(['main/projects/**', 'main/cli/**', 'db/**'], ['electron'], 'This code also runs under plain Node.'),
);
