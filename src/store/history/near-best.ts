import { totalsAtLeast, totalsAtMost } from './cost-index.js';
import { type Counts, elementCounts } from './element-counts.js';
import { type Execute, join, type Sql, sql } from './sql.js';

/** Costs are sums of doubles, so two equal ones may differ in their last digits. */
const COST_TOLERANCE = 1e-12;

export interface NearBest {
  bestSequence: number;
  /** Holds for the feasible `solutions s` whose total cost is from the best's up to the margin above it. */
  where: Sql;
  counts: Counts;
  years: number[];
}

/** For runs of one problem, the best first. Null if its best plan is not feasible. */
export async function nearBest(execute: Execute, runIds: number[], withinPercent: number): Promise<NearBest | null> {
  const [run] = await execute<{ bestSequence: number; cost: number; networkId: number; years: number[] }>(sql`
    SELECT best_sequence AS "bestSequence", best_total_cost AS cost, network_id AS "networkId", years
    FROM runs r WHERE id = ${runIds[0]} AND best_feasible`);
  if (!run) return null;
  // Where units are paid to run, a total may be negative.
  const size = Math.abs(run.cost);
  const least = run.cost - size * COST_TOLERANCE;
  const most = run.cost + size * ((1 + withinPercent / 100) * (1 + COST_TOLERANCE) - 1);
  const counts = await elementCounts(execute, run.networkId);
  return {
    bestSequence: run.bestSequence,
    where: sql`s.run_id IN (${join(runIds)}) AND s.feasible AND ${totalsAtLeast(least)} AND ${totalsAtMost(most)}`,
    counts,
    years: run.years,
  };
}
