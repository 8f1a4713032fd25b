import type { Solution } from '../generated/index.js';
import type { Database } from '../postgres/database.js';
import { keyAfter, keyColumn, type Keyed, type Page, pageOf, type PageRequest } from './keyset.js';
import { runCondition, type RunFilter } from './run-filter.js';
import { type FilteredSolutions, filterSolutions, type SolutionFilter } from './solution-filter.js';
import { type OrderSegment, segmentsOf, SOLUTION_KEYS, type SolutionOrder } from './solution-order.js';
import { SOLUTION_FIELDS } from './solution-row.js';
import { raw, readSnapshot, type Sql, sql } from './sql.js';

/** Which solutions of one network. */
export interface SolutionQuery {
  networkId: number;
  /** A run must pass every one. */
  runs: readonly RunFilter[];
  filter: SolutionFilter;
}

type Row = Solution & Keyed;

/** One page of the solutions of all the runs together. */
export function solutionPage(
  database: Database,
  { networkId, runs, filter }: SolutionQuery,
  order: SolutionOrder,
  request: PageRequest,
): Promise<Page<Solution>> {
  return readSnapshot(database, async (execute) => {
    const filtered = await filterSolutions(execute, networkId, filter);
    const rows: Row[] = [];
    for (const segment of segmentsAfter(request, order, filter)) {
      const wanted = request.first + 1 - rows.length;
      if (wanted === 0) break;
      const leaders = leadersOfEachRun([{ networkId }, ...runs], filtered, order, segment, wanted);
      rows.push(...(await execute<Row>(sql`${leaders} LIMIT ${wanted}`)));
    }
    return pageOf(rows, request.first, order);
  });
}

/** The same page of each of several runs of one network, in the order of `runIds`. */
export function solutionPagesByRun(
  database: Database,
  { networkId, runIds, filter }: Omit<SolutionQuery, 'runs'> & { runIds: readonly number[] },
  order: SolutionOrder,
  request: PageRequest,
): Promise<Page<Solution>[]> {
  return readSnapshot(database, async (execute) => {
    const filtered = await filterSolutions(execute, networkId, filter);
    const rowsOf = new Map(runIds.map((id) => [id, [] as Row[]]));
    for (const segment of segmentsAfter(request, order, filter)) {
      const ids = runIds.filter((id) => rowsOf.get(id)!.length <= request.first);
      if (ids.length === 0) break;
      const leaders = leadersOfEachRun([{ ids }], filtered, order, segment, request.first + 1);
      for (const row of await execute<Row>(leaders)) rowsOf.get(row.runId)!.push(row);
    }
    return runIds.map((id) => pageOf(rowsOf.get(id)!, request.first, order));
  });
}

/** How many solutions each run has that pass the filter, by run id. */
export function solutionCounts(
  database: Database,
  { networkId, runs, filter }: SolutionQuery,
): Promise<Map<number, number>> {
  return readSnapshot(database, async (execute) => {
    const filtered = await filterSolutions(execute, networkId, filter);
    // A run's counter commits together with its solutions, so until it is pruned they need no counting.
    const unfiltered = Object.values(filter).every((condition) => condition == null);
    const counts = await execute<{ id: number; count: number }>(sql`
      SELECT r.id, CASE WHEN ${unfiltered} AND r.pruned_at IS NULL THEN r.evaluations
        ELSE (SELECT count(*)::int FROM ${filter.feasible ? filtered.indexed : filtered.scanned}) END AS count
      FROM runs r WHERE ${runCondition([{ networkId }, ...runs])}`);
    return new Map(counts.map(({ id, count }) => [id, count]));
  });
}

function segmentsAfter(request: PageRequest, order: SolutionOrder, filter: SolutionFilter): OrderSegment[] {
  return segmentsOf(order, keyAfter(request, order, SOLUTION_KEYS[order].length, 2), filter);
}

/** The first `count` solutions of each run, merged in order. Each run is read along its own index. */
function leadersOfEachRun(
  runs: RunFilter[],
  filtered: FilteredSolutions,
  order: SolutionOrder,
  segment: OrderSegment,
  count: number,
): Sql {
  const keys = SOLUTION_KEYS[order];
  return sql`
    SELECT ${SOLUTION_FIELDS}, ${keyColumn(keys)} FROM runs r CROSS JOIN LATERAL (
      SELECT * FROM ${filtered[segment.read]} AND ${segment.where}
      ORDER BY ${segment.orderBy} LIMIT ${count}) s
    WHERE ${runCondition(runs)}
    ORDER BY ${raw(keys.map((key) => (order === 'LATEST' ? `${key} DESC` : key)).join())}`;
}
