import type pg from 'pg';
import type { UnmendableCase } from '../../grid/limit-check.js';
import { Table } from '../copy/table.js';
import type { Database } from '../postgres/database.js';
import { scenarioIdsOfRun } from './run-scenarios.js';

type Row = Omit<UnmendableCase, 'scenario' | 'violated'> & { scenarioId: number };

const UNMENDABLE = new Table<Row>(
  'unmendable_cases',
  'run_id',
  {
    scenarioId: 'integer',
    kind: 'text',
    contingency: 'text',
    limit: 'text',
    element: 'text',
    value: 'double',
    bound: 'double',
    reason: 'text',
  },
  true,
);

export async function insertUnmendable(
  client: pg.ClientBase,
  runId: number,
  cases: readonly UnmendableCase[],
): Promise<void> {
  if (cases.length === 0) return;
  const scenarioIds = await scenarioIdsOfRun(client, runId);
  const rows = cases.map((one) => ({ ...one, scenarioId: scenarioIds[one.scenario] }));
  await UNMENDABLE.write(client, runId, rows);
}

/** The cases that a run gave up, in the order that it gave them. There are none until it has ended. */
export async function loadUnmendable({ pool }: Database, runId: number): Promise<UnmendableCase[]> {
  const scenarioIds = await scenarioIdsOfRun(pool, runId);
  const rows = await UNMENDABLE.read(pool, runId);
  return rows.map(({ scenarioId, ...row }) => ({ scenario: scenarioIds.indexOf(scenarioId), ...row, violated: true }));
}
