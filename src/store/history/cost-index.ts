import { raw, type Sql, sql } from './sql.js';

// PostgreSQL cannot deduplicate doubles in an index, so the migration indexes a band 0.01% wide instead of the cost
// itself. Bands rise with cost, so naming them changes no result: it only lets a statement use those indexes.
const bandOf = (cost: Sql): Sql => sql`(ln(greatest(${cost}, 1e-9)) * 10000)::integer`;
const BAND = bandOf(raw('s.cost'));

/**
 * Always true. The index of all costs is partial on it, so that only a statement that says so can use that index.
 * Otherwise the planner, taking a new run for empty, would search it for a solution that the primary key gives at once.
 */
export const HAS_COST = sql`s.cost > '-Infinity'`;

/** The order of one run's `solutions s`. */
export const CHEAPEST_FIRST = sql`${BAND}, s.cost, s.sequence`;

export function costsAtLeast(cost: number): Sql {
  return sql`${BAND} >= ${bandOf(sql`${cost}::float8`)} AND s.cost >= ${cost}`;
}

export function costsAtMost(cost: number): Sql {
  // A margin above a cost can overflow, and infinity has no band.
  return sql`${HAS_COST} AND ${BAND} <= ${bandOf(sql`${Math.min(cost, Number.MAX_VALUE)}::float8`)} AND s.cost <= ${cost}`;
}
