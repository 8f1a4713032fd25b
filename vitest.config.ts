import { defineConfig } from 'vitest/config';
import { checksWithoutData } from './test/support/reference-data.js';

const skipped = process.argv.includes('check') ? checksWithoutData() : [];
if (skipped.length > 0)
  console.warn(['Skipped for lack of the reference data (see docs/reference-data.md):', ...skipped].join('\n  '));

const common = {
  globalSetup: 'test/support/global-setup.ts',
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // Vite would give our code the ES build of graphql, while Node gives its libraries the other, and the two do not mix.
  alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }],
};

// Tests need only this repository. Checks need the reference data, a browser or a packed copy.
export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { ...common, name: 'test', include: ['test/**/*.test.ts'] } },
      { test: { ...common, name: 'check', include: ['test/**/*.check.ts'], exclude: skipped } },
    ],
  },
});
