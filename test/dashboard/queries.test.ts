import { buildSchema, parse, validate } from 'graphql';
import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';

vi.stubGlobal('location', { href: 'http://127.0.0.1/' });
vi.stubGlobal('WebSocket', WebSocket);
const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const schema = buildSchema(read('schema.graphql'));
const problemsOf = (query: string) => validate(schema, parse(query)).map(({ message }) => message);

test.each(['findings', 'networks', 'runs', 'solutions'])(
  "the dashboard's queries of %s fit the public schema",
  async (name) => {
    const exported = Object.values(await import(`../../src/dashboard/queries/${name}.ts`));
    const queries = exported.filter((value) => /^\s*(query|mutation|subscription|\{)/.test(String(value))) as string[];
    expect(queries.length).toBeGreaterThan(2);
    expect(queries.flatMap(problemsOf)).toEqual([]);
  },
);
