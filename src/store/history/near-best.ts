import { DECISION_KINDS, decisionCount, type DecisionKind, firstVariable } from '../../grid/decisions.js';
import { periodCount } from '../../grid/years.js';
import { planCharacter } from '../solutions/plan-code.js';
import { totalsAtLeast, totalsAtMost } from './cost-index.js';
import { type Counts, elementCounts } from './element-counts.js';
import { type Execute, type Sql, sql } from './sql.js';

/** Costs are sums of doubles, so two equal ones may differ in their last digits. */
const COST_TOLERANCE = 1e-12;

export interface NearBest {
  bestSequence: number;
  /** Holds for the feasible `solutions s` whose total cost is from the best's up to the margin above it. */
  where: Sql;
  /** The plan of `s` without its shunts. */
  layout: Sql;
  counts: Counts;
  years: number[];
}

/** Null for a run whose best is not feasible. */
export async function nearBest(execute: Execute, runId: number, withinPercent: number): Promise<NearBest | null> {
  const [run] = await execute<{ bestSequence: number; cost: number; networkId: number; years: number[] }>(sql`
    SELECT best_sequence AS "bestSequence", best_total_cost AS cost, network_id AS "networkId", years
    FROM runs r WHERE id = ${runId} AND best_feasible`);
  if (!run) return null;
  // Where units are paid to run, a total may be negative.
  const size = Math.abs(run.cost);
  const least = run.cost - size * COST_TOLERANCE;
  const most = run.cost + size * ((1 + withinPercent / 100) * (1 + COST_TOLERANCE) - 1);
  const counts = await elementCounts(execute, run.networkId);
  return {
    bestSequence: run.bestSequence,
    where: sql`s.run_id = ${runId} AND s.feasible AND ${totalsAtLeast(least)} AND ${totalsAtMost(most)}`,
    layout: layoutOf(counts, run.years),
    counts,
    years: run.years,
  };
}

/** A plan is in ascending order, so the additions of one kind and year are one stretch of it. */
function layoutOf(counts: Counts, years: number[]): Sql {
  const escaped = (variable: number): string =>
    `\\U${planCharacter(variable).codePointAt(0)!.toString(16).padStart(8, '0')}`;
  const ranges = (kinds: DecisionKind[]): string[] =>
    Array.from({ length: periodCount(years) }, (_, period) => period * decisionCount(counts)).flatMap((start) =>
      kinds.flatMap((kind) => {
        const [first, count] = [start + firstVariable(counts, kind), counts[DECISION_KINDS[kind].elements]];
        return count === 0 ? [] : `${escaped(first)}-${escaped(first + count - 1)}`;
      }),
    );
  const kept = ranges(['CIRCUIT', 'PROJECT']);
  // To pick one stretch is quicker than to drop the others.
  if (kept.length === 1) return sql`coalesce(substring(s.plan FROM ${`[${kept[0]}]+`}::text), '')`;
  return sql`regexp_replace(s.plan, ${`[${ranges(['SHUNT']).join('')}]+`}::text, '', 'g')`;
}
