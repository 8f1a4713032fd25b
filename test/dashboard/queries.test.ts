import { buildSchema, parse, validate } from 'graphql';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as generated from '../../src/dashboard/generated/operations.js';

const schema = buildSchema(readFileSync(new URL('../../schema.graphql', import.meta.url), 'utf8'));

test('each operation, as the dashboard sends it with its fragments, fits the public schema', () => {
  const operations = Object.entries(generated).filter(([name]) => name.endsWith('Document'));
  expect(operations.length).toBeGreaterThan(15);
  expect(operations.flatMap(([, text]) => validate(schema, parse(String(text))))).toEqual([]);
});
