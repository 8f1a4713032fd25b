import { ALL_MEASURES } from '../../grid/measures.js';
import type { MeasureName, MEASURES } from '../../grid/objective.js';
import type { Solution } from '../generated/index.js';
import type { Database } from '../postgres/database.js';
import { measureSql } from '../solutions/measure-columns.js';
import { sampleSolutions } from './sampled.js';
import { raw, sql, type Sql } from './sql.js';

export type ViolationMeasure = Extract<(typeof MEASURES)[MeasureName], { paretoAxis: string }>['paretoAxis'];

const SAMPLE_SIZE = 2000;

/**
 * The converged solutions that no other beats in both cost and violation, cheapest first. Partial solutions are left
 * out, since their violations are only lower bounds. Among equals it gives a feasible one if it can, then the earliest.
 */
export function paretoFront(
  database: Database,
  runId: number,
  measure: ViolationMeasure,
  maxPoints: number,
  maxUnservedMw?: number | null,
): Promise<Solution[]> {
  const violation = raw(measureSql(ALL_MEASURES.find(({ paretoAxis }) => paretoAxis === measure)!));
  // As a real, the limit equals a stored value that reads the same.
  const served = maxUnservedMw == null ? sql`true` : sql`s.unserved_mw <= ${Math.fround(maxUnservedMw)}::float8`;
  const judged = sql`s.run_id = ${runId} AND s.converged AND NOT s.partial AND ${served}`;
  const frontOf = (candidates: Sql): Sql => sql`
    SELECT sequence, cost, violation FROM (
      SELECT s.sequence, s.cost, ${violation} AS violation, min(${violation}) OVER (
        ORDER BY s.cost, ${violation}, NOT s.feasible, s.sequence
        ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS least_before
      FROM (${candidates}) s) ranked
    WHERE violation < coalesce(least_before, 'Infinity')`;

  // Sorting a whole run is slow. The front of a sample is a staircase that rules out nearly all of it in one pass.
  const sample = sql`
    SELECT s.* FROM runs r, generate_series(1, r.evaluations, r.evaluations / ${SAMPLE_SIZE} + 1) pick,
      LATERAL (SELECT * FROM solutions s WHERE ${judged} AND s.sequence = pick LIMIT 1) s
    WHERE r.id = ${runId}`;
  const step = sql`width_bucket(s.cost, (SELECT costs FROM stairs))`;
  const survivors = sql`
    WITH stairs AS (
      SELECT array_agg(cost ORDER BY cost) AS costs, array_agg(violation ORDER BY cost) AS violations
      FROM (${frontOf(sample)}) front)
    SELECT * FROM solutions s WHERE ${judged} AND coalesce(
      (${violation}, s.cost) <= ((SELECT violations FROM stairs)[${step}], (SELECT costs FROM stairs)[${step}]), true)`;
  return sampleSolutions(database, runId, maxPoints, frontOf(survivors), sql`cost`);
}
