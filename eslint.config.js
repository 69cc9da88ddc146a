import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import svelte from 'eslint-plugin-svelte';
import globals from 'globals';
import ts from 'typescript-eslint';

// Who may import what. Each pattern is a regular expression on the import's path as it is written.
const ELECTRON = { regex: '^electron|/(app|calls|engine)/', message: 'This code also runs under plain Node.' };
const COMMAND_LINE = { regex: '^commander$|/cli/', message: 'The app runs this code too.' };
const ANY_TOOL = { regex: '^(\\.\\./)+(main/)?tools/', message: 'Tools build on this code, not the other way round.' };
const ONE_TOOL = { regex: '^(\\.\\./)+tools/[^/]+/', message: 'Reach the tools through their list.' };
const NODE = {
  regex: '^(node:|electron|sharp|better-sqlite3)',
  message: 'This code must run in any JavaScript runtime.',
};
const ENGINE = { regex: '/(io|host|pictures|doctor)/', message: 'This code knows nothing of files or jobs.' };
const APP = { regex: '^electron|/(main|db|renderer)/', message: 'The engine knows nothing of the app or of projects.' };
const BEYOND_API = {
  regex: '^(\\.\\./)+(main|db|native-worker)/(?!(.*/)?api(/|\\.ts$))',
  allowTypeImports: true,
  message: 'The renderer takes values only from api files.',
};
const EAGER = {
  regex: '^(?!\\./[^/]+/index\\.ts$)',
  allowTypeImports: true,
  message: 'Use import(), or every command loads this as it starts.',
};

/** Where several entries match a file, the last one holds. */
const IMPORT_LIMITS = [
  [['native-worker/**'], [APP]],
  [
    ['native-worker/solvers/**', 'native-worker/**/api/**'],
    [APP, NODE, ENGINE],
  ],
  // The kernels of every layer are compiled from this one entry.
  [['native-worker/solvers/kernels/index.ts'], [APP]],
  [['main/app/**', 'main/calls/**', 'main/engine/**'], [ONE_TOOL]],
  [['main/cli/**'], [ELECTRON, ONE_TOOL]],
  [
    ['db/**', 'main/projects/**', 'main/setup/**'],
    [ELECTRON, COMMAND_LINE, ANY_TOOL],
  ],
  [['main/api/**'], [NODE, ANY_TOOL]],
  [['main/tools/*/**'], [ELECTRON, COMMAND_LINE]],
  [['main/tools/*/api.ts'], [NODE]],
  [['main/tools/*/calls.ts'], [COMMAND_LINE]],
  [['main/tools/*/cli/**'], [ELECTRON]],
  [['main/tools/index.ts', 'main/tools/*/index.ts'], [EAGER]],
  [['renderer/**'], [NODE, BEYOND_API]],
  [['renderer/shell/**'], [NODE, BEYOND_API, ONE_TOOL]],
  [['renderer/{state,ui,viewer}/**'], [NODE, BEYOND_API, { ...ANY_TOOL, regex: '^\\.\\./tools/' }]],
];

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
  // A declaration that is there only to be disposed of is named `_`.
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { varsIgnorePattern: '^_$' }] } },
  // AssemblyScript takes `@inline` on functions too, but TypeScript's tools parse it only on methods.
  {
    files: ['**/kernels/**'],
    rules: { '@typescript-eslint/no-extraneous-class': ['error', { allowStaticOnly: true }] },
  },
  IMPORT_LIMITS.map(([files, patterns]) => ({
    files,
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  })),
);
