import { parse } from 'csv-parse/sync';
import { buildSchema, findBreakingChanges } from 'graphql';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { engineVersion } from '../../src/service/version.js';
import { restore } from '../../src/store/backup/backup.js';
import { migrationNames, migrationSql } from '../../src/store/postgres/migrate.js';
import { apiClient } from '../support/api-client.js';
import { startTestApi, type TestApi } from '../support/api.js';
import { ROOT } from '../support/processes.js';
import { reached, saveChain, workerFor } from '../support/runs.js';
import { pinnedReleases, sortedRows } from './pinned.js';
import { releasedDatabase } from './released-database.js';

/** In MW, Mvar, pu or degrees, and as a share of larger figures. A power flow stops within about 1e-6 MW. */
const SOLVED_TOLERANCE = 1e-5;

/** `actual`, with the expected figure wherever its own is as good. */
function roundedTo(expected: any, actual: any): unknown {
  if (typeof expected === 'number' && typeof actual === 'number') {
    return Math.abs(actual - expected) <= SOLVED_TOLERANCE * Math.max(1, Math.abs(expected)) ? expected : actual;
  }
  if (Array.isArray(actual)) return actual.map((entry, k) => roundedTo(expected?.[k], entry));
  if (actual === null || typeof actual !== 'object') return actual;
  return Object.fromEntries(Object.entries(actual).map(([key, value]) => [key, roundedTo(expected?.[key], value)]));
}

/** Each line's cells or, for NDJSON, its entries in order. */
function cellsOf(path: string, text: string): unknown[][] {
  if (path.endsWith('.csv')) return parse(text);
  return text.split('\n').flatMap((line) => (line ? [Object.entries(JSON.parse(line))] : []));
}

describe.each(pinnedReleases())('release $version', (release) => {
  const { answers } = release;

  test('no change to the schema breaks its clients', () => {
    const today = buildSchema(readFileSync(join(ROOT, 'schema.graphql'), 'utf8'));
    expect(findBreakingChanges(buildSchema(release.schema), today)).toEqual([]);
  });

  test('its migrations come first, unchanged', () => {
    const released = Object.entries(release.migrations);
    const today = migrationNames().map((name) => [name, createHash('sha256').update(migrationSql(name)).digest('hex')]);
    expect(today.slice(0, released.length)).toEqual(released);
  });

  describe.each(['restored', 'migrated at start-up'])('its data, %s', (how) => {
    let api: TestApi;
    let client: ReturnType<typeof apiClient>;

    beforeAll(async () => {
      const databaseUrl = how === 'restored' ? null : await releasedDatabase(release);
      api = await startTestApi({ workers: 0, leaseSeconds: 1, databaseUrl });
      if (how === 'restored') await restore(api.context.database, release.backup);
      client = apiClient(api.url, answers.key);
    });
    afterAll(() => api.close());

    test('gives the same answers in GraphQL', async () => {
      for (const { name, query, solved, data } of answers.queries) {
        const actual = await client.ask(query);
        expect.soft(solved ? roundedTo(data, actual) : actual, name).toEqual(data);
      }
    });

    test('gives the same rows in the views, whose new columns are last', async () => {
      const { pool } = api.context.database;
      for (const [view, { columns, rows }] of Object.entries(answers.views)) {
        const { fields } = await pool.query(`SELECT * FROM reporting.${view} LIMIT 0`);
        const first = fields.slice(0, columns.length).map(({ name, dataTypeID }) => ({ name, type: dataTypeID }));
        expect(first, view).toEqual(columns);
        const actual = (await pool.query(sortedRows(view, columns))).rows.map(({ row }) => row);
        expect(actual, view).toEqual(rows);
      }
    });

    test('gives the same exports, whose new columns are last', async () => {
      for (const [path, text] of Object.entries(answers.exports)) {
        const expected = cellsOf(path, text);
        const actual = cellsOf(path, await (await client.get(path)).text());
        const released = actual.map((cells) => cells.slice(0, expected[0].length));
        expect(released, path).toEqual(expected);
      }
    });

    test('takes new rows, and its open run finishes', async () => {
      const { context } = api;
      const { prisma } = context.database;
      const scenarios = await prisma.scenario.count();
      expect(await saveChain(context)).toEqual([scenarios + 1, scenarios + 2]);

      const id = answers.openRunId;
      const before = await prisma.run.findUniqueOrThrow({ where: { id } });
      const stored = {
        where: { runId: id, sequence: { lte: before.evaluations } },
        orderBy: { sequence: 'asc' },
      } as const;
      const solutions = await prisma.solution.findMany(stored);
      // This machine's clock may be behind that of the one that made the backup.
      await prisma.run.update({ where: { id }, data: { heartbeatAt: new Date(0) } });
      workerFor({ ...context, config: { ...context.config, workers: 1 } });
      const run = await reached(context, id);
      expect(run).toMatchObject({
        status: 'COMPLETED',
        evaluations: run.maxEvaluations,
        engineVersion: engineVersion(),
      });
      expect(run.bestSequence).toBeGreaterThan(before.evaluations);
      expect(run.resumedFromBest).toContain(`cannot replay the search of engine ${before.engineVersion}, so`);
      expect(await prisma.solution.findMany(stored)).toEqual(solutions);
      expect(await prisma.solution.count({ where: { runId: id } })).toBe(run.evaluations);
    });
  });
});
