import { ALL_MEASURES } from '../../grid/measures.js';
import { measureSql } from '../solutions/measure-columns.js';
import { raw, type Sql, sql } from './sql.js';

/** Of `solutions s`. It is its cost, unless its run's dispatch is ECONOMIC. */
export const TOTAL_COST = measureSql(ALL_MEASURES.find(({ name }) => name === 'totalCost')!);
const TOTAL = raw(TOTAL_COST);

// PostgreSQL cannot deduplicate doubles in an index, so the migration indexes a band 0.01% wide instead of the total
// itself. Bands rise with it, so naming them changes no result: it only lets a statement use those indexes.
const bandOf = (cost: Sql): Sql => sql`(ln(greatest(${cost}, 1e-9)) * 10000)::integer`;
const BAND = bandOf(TOTAL);
// A margin above a cost can overflow, and infinity has no band.
const bandAt = (cost: number): Sql => bandOf(sql`${Math.min(cost, Number.MAX_VALUE)}::float8`);

/**
 * Always true. The index of all costs is partial on it, so that only a statement that says so can use that index.
 * Otherwise the planner, taking a new run for empty, would search it for a solution that the primary key gives at once.
 */
export const HAS_COST = sql`s.cost > '-Infinity'`;

/** The order of one run's `solutions s`. */
export const CHEAPEST_FIRST = sql`${BAND}, ${TOTAL}, s.sequence`;
export const DEAREST_FIRST = sql`${BAND} DESC, ${TOTAL} DESC, s.sequence DESC`;

export function totalsAtLeast(total: number): Sql {
  return sql`${BAND} >= ${bandAt(total)} AND ${TOTAL} >= ${total}`;
}

export function totalsAtMost(total: number): Sql {
  return sql`${HAS_COST} AND ${BAND} <= ${bandAt(total)} AND ${TOTAL} <= ${total}`;
}

// A limit on the cost of building is one on the band only where the run `r` has no operating cost.

export function costsAtLeast(cost: number): Sql {
  return sql`${BAND} >= CASE r.dispatch WHEN 'FIXED' THEN ${bandAt(cost)} ELSE ${bandAt(-Infinity)} END AND s.cost >= ${cost}`;
}

export function costsAtMost(cost: number): Sql {
  const band = sql`CASE r.dispatch WHEN 'FIXED' THEN ${bandAt(cost)} ELSE ${bandAt(Infinity)} END`;
  return sql`${HAS_COST} AND ${BAND} <= ${band} AND s.cost <= ${cost}`;
}
