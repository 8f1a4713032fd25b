import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

const BELOW_TASKS = ['grid', 'simulation', 'formats', 'search', 'report', 'portals', 'store', 'service'];

/** The folders of src/ that each one may import from. docs/architecture.md gives the reasons. */
const MAY_USE = {
  grid: [],
  simulation: ['grid'],
  formats: ['grid'],
  search: ['grid', 'simulation/simulator.js'],
  drawing: [],
  report: ['grid', 'formats', 'drawing', 'search/(findings|case-order|dispatch/benefits).js'],
  portals: ['grid', 'formats'],
  // The second is in its own runs/, which the pattern cannot tell from the folder beside it.
  store: ['grid', 'runs/(endings|run-settings|run-scenarios).js'],
  service: ['grid', 'simulation', 'portals', 'store'],
  tasks: BELOW_TASKS,
  imports: ['grid', 'formats', 'portals', 'store', 'service', 'tasks'],
  runs: ['grid', 'store', 'service', 'search/exact/model-size.js'],
  worker: ['grid', 'simulation', 'search', 'store', 'service', 'runs'],
  api: [...BELOW_TASKS, 'tasks', 'imports', 'runs'],
  cli: [...BELOW_TASKS, 'tasks', 'imports', 'runs', 'worker', 'api'],
  dashboard: ['drawing'],
};

const layers = Object.entries(MAY_USE).map(([folder, allowed]) => {
  const others = Object.keys(MAY_USE).filter((other) => other !== folder);
  const exceptions = allowed.map((name) => `(?!${name})`).join('');
  const pattern = {
    regex: `^(\\.\\./)+${exceptions}(${others.join('|')})/`,
    message: `src/${folder} may use only: ${allowed.join(', ') || 'itself'}.`,
  };
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] } };
});

export default defineConfig(
  { ignores: ['dist', '**/generated', '.gridwright'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } } },
  { files: ['test/**', 'bench/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  {
    files: ['src/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  layers,
);
