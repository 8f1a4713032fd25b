import { RANKING_VIOLATIONS } from '../../grid/measures.js';
import { measureSql } from '../solutions/measure-columns.js';
import { CHEAPEST_FIRST, totalsAtLeast, totalsAtMost, DEAREST_FIRST, HAS_COST, TOTAL_COST } from './cost-index.js';
import { firstInfeasible } from './infeasible-leaders.js';
import { sortedBy, type Window, within } from './keyset.js';
import type { FilteredSolutions, SolutionFilter } from './solution-filter.js';
import { allOf, raw, sql, type Sql } from './sql.js';

export type SolutionOrder = 'SEQUENCE' | 'LATEST' | 'COST' | 'BEST';

/** A part of an order: the statement for its first `count` solutions in the run `r`. */
export type OrderSegment = (filtered: FilteredSolutions, count: number) => Sql;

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

/** The segments that lie in a window, in the order of reading. */
export function segmentsOf(order: SolutionOrder, window: Window, filter: SolutionFilter): OrderSegment[] {
  const { after, before, backward } = window;
  if (order === 'SEQUENCE') return [bySequence(after, before, backward)];
  if (order === 'LATEST') return [bySequence(before, after, !backward)];
  if (order === 'COST') return [byCost(HAS_COST, window)];

  const amongFeasible = (key: number[] | null): number[] | null => (key?.[0] === 0 ? key.slice(-BY_COST.length) : null);
  const feasible = byCost(sql`s.feasible`, { ...window, after: amongFeasible(after), before: amongFeasible(before) });
  const where = within(BY_RANK, window);
  const others: OrderSegment = backward
    ? segment('scanned', sql`NOT s.feasible AND ${where}`, sortedBy(BY_RANK, true))
    : (filtered, count) => firstInfeasible(filtered, where, BY_RANK, count);
  const segments = [
    ...(filter.feasible !== false && (after === null || after[0] === 0) ? [feasible] : []),
    ...(!filter.feasible && before?.[0] !== 0 ? [others] : []),
  ];
  return backward ? segments.reverse() : segments;
}

function segment(read: 'indexed' | 'scanned', where: Sql, orderBy: Sql): OrderSegment {
  return (filtered, count) => sql`SELECT * FROM ${filtered[read]} AND ${where} ORDER BY ${orderBy} LIMIT ${count}`;
}

function bySequence(above: number[] | null, below: number[] | null, descending: boolean): OrderSegment {
  // A plain bound on the sequence lets the index start at the cursor, where a comparison of rows would not.
  const past = (operator: string, key: number[] | null, start: number): Sql =>
    key
      ? sql`r.id ${raw(operator)}= ${key[0]}
          AND s.sequence ${raw(operator)} CASE r.id WHEN ${key[0]} THEN ${key[1]}::bigint ELSE ${start} END`
      : sql`true`;
  const where = sql`${past('>', above, 0)} AND ${past('<', below, 2 ** 31)}`;
  return segment('indexed', where, sortedBy(['s.sequence'], descending));
}

function byCost(which: Sql, window: Window): OrderSegment {
  const { after, before, backward } = window;
  const bands = [...(after ? [totalsAtLeast(after[0])] : []), ...(before ? [totalsAtMost(before[0])] : [])];
  const where = allOf([which, ...bands, within(BY_COST, window)]);
  return segment('indexed', where, backward ? DEAREST_FIRST : CHEAPEST_FIRST);
}
