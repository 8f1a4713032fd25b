import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LOCKS } from '../../../src/store/postgres/locks.js';
import { ROOT } from '../../support/processes.js';

test('no two locks share a key', () => {
  const keys = Object.values(LOCKS);
  expect(new Set(keys).size).toBe(keys.length);
});

test('the locks that a process of the release takes keep their keys', () => {
  expect(LOCKS).toMatchObject({ migration: 72707369, presence: 72707370, solutionWriter: 72707371, queue: 72707372 });
});

test('whatever takes an advisory lock takes its key from the list', () => {
  const takers = readdirSync(join(ROOT, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts') && !path.includes('generated'))
    .map((path) => ({ path, text: readFileSync(join(ROOT, 'src', path), 'utf8') }))
    .filter(({ text }) => /pg_(try_)?advisory/.test(text));
  expect(takers.length).toBeGreaterThan(0);
  expect(takers.filter(({ text }) => !/\bLOCKS\.\w/.test(text)).map(({ path }) => path)).toEqual([]);
});
