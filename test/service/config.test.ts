import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CONFIG_NAMES, readConfig, variableOf } from '../../src/service/config.js';

test('a flag overrides the environment, and an empty variable is unset', () => {
  const environment = {
    GRIDWRIGHT_PORT: '1',
    GRIDWRIGHT_WORKERS: '3',
    DATABASE_URL: '',
    GRIDWRIGHT_ALLOWED_ORIGINS: 'https://A.example/, http://b.example:81',
  };
  expect(readConfig(environment, { port: '2' })).toMatchObject({
    port: 2,
    workers: 3,
    host: '127.0.0.1',
    databaseUrl: null,
    allowedOrigins: ['https://a.example', 'http://b.example:81'],
  });
});

test.each([
  ['GRIDWRIGHT_PORT', '4k', 'must be a whole number from 0 to 65535'],
  ['GRIDWRIGHT_LEASE_SECONDS', '0', 'must be a number of seconds from 1 to 86400'],
  ['DATABASE_URL', 'mysql://user:secret@localhost', 'must be a URL that starts with postgresql://'],
  ['GRIDWRIGHT_ALLOWED_ORIGINS', '*', 'must be an http or https URL'],
  ['GRIDWRIGHT_ALLOWED_ORIGINS', 'https://a.example/page', 'must list origins, such as https://example.org'],
  ['GRIDWRIGHT_SIMULATORS', 'mine.mjs', 'must list NAME=PATH'],
  ['GRIDWRIGHT_SIMULATORS', 'ac=package.json', 'cannot replace the built-in simulator ac'],
  ['GRIDWRIGHT_SIMULATORS', 'mine=/no/such.mjs', 'names /no/such.mjs, which is not a file'],
  ['GRIDWRIGHT_WEBHOOK_URL', 'http://127.0.0.1/hook', 'needs GRIDWRIGHT_WEBHOOK_SECRET'],
])('%s=%s is refused', (variable, value, complaint) => {
  expect(() => readConfig({ [variable]: value })).toThrow(new Error(`${variable} ${complaint}.`));
});

test('a wrong flag is named as a flag', () => {
  expect(() => readConfig({}, { workers: '' })).toThrow('--workers must be a whole number from 0 to 256.');
});

test('the manual lists every variable', () => {
  const manual = readFileSync('docs/operations.md', 'utf8');
  expect(CONFIG_NAMES.map(variableOf).filter((variable) => !manual.includes(`\`${variable}\``))).toEqual([]);
});
