import type { Solution } from '../generated/index.js';
import type { Database } from '../postgres/database.js';
import { keyAfter, keyColumn, type Keyed, type Page, pageOf, type PageRequest } from './keyset.js';
import { type RunFilter, runsPassing } from './run-filter.js';
import { type Passing, type SolutionFilter, solutionsPassing } from './solution-filter.js';
import { SOLUTION_KEYS, type SolutionOrder, type Stretch, stretchesOf } from './solution-order.js';
import { SOLUTION_FIELDS } from './solution-row.js';
import { raw, reading, type Sql, sql } from './sql.js';

/** Which solutions of one network. */
export interface SolutionQuestion {
  networkId: number;
  /** A run must pass every one. */
  runs: readonly RunFilter[];
  filter: SolutionFilter;
}

type Row = Solution & Keyed;

/** One page of the solutions of all the runs together. */
export function solutionPage(
  database: Database,
  { networkId, runs, filter }: SolutionQuestion,
  order: SolutionOrder,
  request: PageRequest,
): Promise<Page<Solution>> {
  return reading(database, async (ask) => {
    const passing = await solutionsPassing(ask, networkId, filter);
    const rows: Row[] = [];
    for (const stretch of stretchesAfter(request, order, filter)) {
      const wanted = request.first + 1 - rows.length;
      if (wanted === 0) break;
      const leaders = leadersOfEachRun([{ networkId }, ...runs], passing, order, stretch, wanted);
      rows.push(...(await ask<Row>(sql`${leaders} LIMIT ${wanted}`)));
    }
    return pageOf(rows, request.first, order);
  });
}

/** The same page of each of several runs of one network, in the order of `runIds`. */
export function solutionPagesByRun(
  database: Database,
  { networkId, runIds, filter }: Omit<SolutionQuestion, 'runs'> & { runIds: readonly number[] },
  order: SolutionOrder,
  request: PageRequest,
): Promise<Page<Solution>[]> {
  return reading(database, async (ask) => {
    const passing = await solutionsPassing(ask, networkId, filter);
    const rowsOf = new Map(runIds.map((id) => [id, [] as Row[]]));
    for (const stretch of stretchesAfter(request, order, filter)) {
      const ids = runIds.filter((id) => rowsOf.get(id)!.length <= request.first);
      if (ids.length === 0) break;
      const leaders = leadersOfEachRun([{ ids }], passing, order, stretch, request.first + 1);
      for (const row of await ask<Row>(leaders)) rowsOf.get(row.runId)!.push(row);
    }
    return runIds.map((id) => pageOf(rowsOf.get(id)!, request.first, order));
  });
}

/** How many solutions each run has that pass the filter, by run id. */
export function solutionCounts(
  database: Database,
  { networkId, runs, filter }: SolutionQuestion,
): Promise<Map<number, number>> {
  return reading(database, async (ask) => {
    const passing = await solutionsPassing(ask, networkId, filter);
    // A run's counter commits together with its solutions, so until it is pruned they need no counting.
    const unfiltered = Object.values(filter).every((condition) => condition == null);
    const counts = await ask<{ id: number; count: number }>(sql`
      SELECT r.id, CASE WHEN ${unfiltered} AND r.pruned_at IS NULL THEN r.evaluations
        ELSE (SELECT count(*)::int FROM ${filter.feasible ? passing.indexed : passing.scanned}) END AS count
      FROM runs r WHERE ${runsPassing([{ networkId }, ...runs])}`);
    return new Map(counts.map(({ id, count }) => [id, count]));
  });
}

function stretchesAfter(request: PageRequest, order: SolutionOrder, filter: SolutionFilter): Stretch[] {
  return stretchesOf(order, keyAfter(request, order, SOLUTION_KEYS[order].length, 2), filter);
}

/** The first `count` solutions of each run, merged in order. Each run is read along its own index. */
function leadersOfEachRun(
  runs: RunFilter[],
  passing: Passing,
  order: SolutionOrder,
  stretch: Stretch,
  count: number,
): Sql {
  const keys = SOLUTION_KEYS[order];
  return sql`
    SELECT ${SOLUTION_FIELDS}, ${keyColumn(keys)} FROM runs r CROSS JOIN LATERAL (
      SELECT * FROM ${passing[stretch.read]} AND ${stretch.where}
      ORDER BY ${stretch.orderBy} LIMIT ${count}) s
    WHERE ${runsPassing(runs)}
    ORDER BY ${raw(keys.map((key) => (order === 'LATEST' ? `${key} DESC` : key)).join())}`;
}
