import { planCharacter } from '../solutions/plan-code.js';
import { costsAtLeast, costsAtMost } from './cost-index.js';
import { type Execute, type Sql, sql } from './sql.js';

/** Costs are sums of doubles, so two equal ones may differ in their last digits. */
const COST_TOLERANCE = 1e-12;

export interface NearBest {
  bestSequence: number;
  /** Holds for the feasible `solutions s` that cost from the best up to the margin above it. */
  where: Sql;
  /** The plan of `s` without its shunts, which come last in it. */
  circuits: Sql;
}

/** Null for a run whose best is not feasible. */
export async function nearBest(execute: Execute, runId: number, withinPercent: number): Promise<NearBest | null> {
  const [run] = await execute<{ bestSequence: number; cost: number; corridors: number }>(sql`
    SELECT best_sequence AS "bestSequence", best_cost AS cost,
      (SELECT count(*)::int FROM corridors WHERE network_id = r.network_id) AS corridors
    FROM runs r WHERE id = ${runId} AND best_feasible`);
  if (!run) return null;
  const least = run.cost * (1 - COST_TOLERANCE);
  const most = run.cost * (1 + withinPercent / 100) * (1 + COST_TOLERANCE);
  const escaped = (variable: number): string =>
    `\\U${planCharacter(variable).codePointAt(0)!.toString(16).padStart(8, '0')}`;
  const circuits = run.corridors === 0 ? '' : `^[${escaped(0)}-${escaped(run.corridors - 1)}]*`;
  return {
    bestSequence: run.bestSequence,
    where: sql`s.run_id = ${runId} AND s.feasible AND ${costsAtLeast(least)} AND ${costsAtMost(most)}`,
    circuits: sql`substring(s.plan FROM ${circuits}::text)`,
  };
}
