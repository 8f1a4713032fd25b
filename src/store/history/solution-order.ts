import { RANKING_VIOLATIONS } from '../../grid/measures.js';
import { measureSql } from '../solutions/measure-columns.js';
import { CHEAPEST_FIRST, HAS_COST, TOTAL_COST, totalsAtLeast } from './cost-index.js';
import { sortsAfter } from './keyset.js';
import type { FilteredSolutions, SolutionFilter } from './solution-filter.js';
import { raw, sql, type Sql } from './sql.js';

export type SolutionOrder = 'SEQUENCE' | 'LATEST' | 'COST' | 'BEST';

/** A part of an order that one statement gives. */
export interface OrderSegment {
  read: keyof FilteredSolutions;
  /** Which of a run's solutions, in which order. */
  where: Sql;
  orderBy: Sql;
}

const PLACE = ['s.run_id', 's.sequence'];
const BY_COST = [TOTAL_COST, ...PLACE];
const BY_RANK = [
  // A partial solution's violations are lower bounds, which would flatter it.
  'CASE WHEN s.feasible THEN 0 WHEN NOT s.converged THEN 3 WHEN s.partial THEN 2 ELSE 1 END',
  ...RANKING_VIOLATIONS.map((measure) => `coalesce(${measureSql(measure)}, 0)`),
  ...BY_COST,
];

/** What each order sorts by. LATEST alone descends. */
export const SOLUTION_KEYS: Record<SolutionOrder, string[]> = {
  SEQUENCE: PLACE,
  LATEST: PLACE,
  COST: BY_COST,
  BEST: BY_RANK,
};

/** The segments of the run `r` that lie after a cursor's key, in order. */
export function segmentsOf(order: SolutionOrder, after: number[] | null, filter: SolutionFilter): OrderSegment[] {
  if (order === 'SEQUENCE' || order === 'LATEST') return [bySequence(after, order === 'LATEST')];
  if (order === 'COST') return [byCost(HAS_COST, after)];
  const feasible = byCost(sql`s.feasible`, after && after.slice(-BY_COST.length));
  // An index of the rank would cost every solution room and writing time, for the pages that are least asked for.
  const others: OrderSegment = {
    read: 'scanned',
    where: sql`NOT s.feasible AND ${after ? sortsAfter(BY_RANK, after) : sql`true`}`,
    orderBy: raw(BY_RANK.join()),
  };
  const feasibleRemain = filter.feasible !== false && (after === null || after[0] === 0);
  return [...(feasibleRemain ? [feasible] : []), ...(filter.feasible ? [] : [others])];
}

function bySequence(after: number[] | null, descending: boolean): OrderSegment {
  const orderBy = raw(descending ? 's.sequence DESC' : 's.sequence');
  if (!after) return { read: 'indexed', where: sql`true`, orderBy };
  const [runId, sequence] = after;
  const [past, start] = descending ? [raw('<'), 2 ** 31] : [raw('>'), 0];
  // A plain bound on the sequence lets the index start at the cursor, where a comparison of rows would not.
  const bound = sql`CASE r.id WHEN ${runId} THEN ${sequence}::bigint ELSE ${start} END`;
  return { read: 'indexed', where: sql`r.id ${past}= ${runId} AND s.sequence ${past} ${bound}`, orderBy };
}

function byCost(which: Sql, after: number[] | null): OrderSegment {
  const where = after ? sql`${which} AND ${totalsAtLeast(after[0])} AND ${sortsAfter(BY_COST, after)}` : which;
  return { read: 'indexed', where, orderBy: CHEAPEST_FIRST };
}
