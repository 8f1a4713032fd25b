import type { Solution } from '../generated/index.js';
import type { Database } from '../postgres/database.js';
import {
  keyColumn,
  type Keyed,
  keyWindow,
  type Page,
  pageOf,
  type PageRequest,
  sortedBy,
  type Window,
} from './keyset.js';
import { runCondition, type RunFilter } from './run-filter.js';
import { filterSolutions, type SolutionFilter } from './solution-filter.js';
import { segmentsOf, SOLUTION_KEYS, type SolutionOrder } from './solution-order.js';
import { SOLUTION_FIELDS } from './solution-row.js';
import { readSnapshot, type Sql, sql } from './sql.js';

/** Which solutions of one network. */
export interface SolutionQuery {
  networkId: number;
  /** The solutions of this problem instead, on every network that has the same content. */
  problemId?: string | null;
  /** A run must pass every one. */
  runs: readonly RunFilter[];
  filter: SolutionFilter;
}

type Row = Solution & Keyed;

/** One page of the solutions of all the runs together. */
export function solutionPage(
  database: Database,
  query: SolutionQuery,
  order: SolutionOrder,
  request: PageRequest,
): Promise<Page<Solution>> {
  const { networkId, filter } = query;
  return readSnapshot(database, async (execute) => {
    const filtered = await filterSolutions(execute, networkId, filter);
    const window = windowIn(order, request);
    const rows: Row[] = [];
    for (const segment of segmentsOf(order, window, filter)) {
      const wanted = window.size + 1 - rows.length;
      if (wanted === 0) break;
      const first = firstOfEachRun(runsOf(query), segment(filtered, wanted), order, window);
      rows.push(...(await execute<Row>(sql`${first} LIMIT ${wanted}`)));
    }
    return pageOf(rows, window, order);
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
    const window = windowIn(order, request);
    const rowsOf = new Map(runIds.map((id) => [id, [] as Row[]]));
    for (const segment of segmentsOf(order, window, filter)) {
      const ids = runIds.filter((id) => rowsOf.get(id)!.length <= window.size);
      if (ids.length === 0) break;
      const first = firstOfEachRun([{ ids }], segment(filtered, window.size + 1), order, window);
      for (const row of await execute<Row>(first)) rowsOf.get(row.runId)!.push(row);
    }
    return runIds.map((id) => pageOf(rowsOf.get(id)!, window, order));
  });
}

/** How many solutions each run has that pass the filter, by run id. */
export function solutionCounts(database: Database, query: SolutionQuery): Promise<Map<number, number>> {
  const { networkId, filter } = query;
  return readSnapshot(database, async (execute) => {
    const filtered = await filterSolutions(execute, networkId, filter);
    // A run's counter commits together with its solutions, so until it is pruned they need no counting.
    const unfiltered = Object.values(filter).every((condition) => condition == null);
    const counts = await execute<{ id: number; count: number }>(sql`
      SELECT r.id, CASE WHEN ${unfiltered} AND r.pruned_at IS NULL THEN r.evaluations
        ELSE (SELECT count(*)::int FROM ${filter.feasible ? filtered.indexed : filtered.scanned}) END AS count
      FROM runs r WHERE ${runCondition(runsOf(query))}`);
    return new Map(counts.map(({ id, count }) => [id, count]));
  });
}

/** The filters that the runs of a query pass. */
export function runsOf({ networkId, problemId, runs }: SolutionQuery): RunFilter[] {
  return [problemId == null ? { networkId } : { problemId }, ...runs];
}

function windowIn(order: SolutionOrder, request: PageRequest): Window {
  return keyWindow(request, order, SOLUTION_KEYS[order].length, 2);
}

/** What `ofRun` gives for each run `r`, merged in the order of reading. Each run is read along its own index. */
function firstOfEachRun(runs: RunFilter[], ofRun: Sql, order: SolutionOrder, { backward }: Window): Sql {
  const keys = SOLUTION_KEYS[order];
  return sql`
    SELECT ${SOLUTION_FIELDS}, ${keyColumn(keys)} FROM runs r CROSS JOIN LATERAL (${ofRun}) s
    WHERE ${runCondition(runs)} ORDER BY ${sortedBy(keys, backward !== (order === 'LATEST'))}`;
}
