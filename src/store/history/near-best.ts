import { planCharacter } from '../solutions/plan-code.js';
import { circuitVariables } from './circuit-variables.js';
import { costsAtLeast, costsAtMost } from './cost-index.js';
import { type Execute, type Sql, sql } from './sql.js';

/** Costs are sums of doubles, so two equal ones may differ in their last digits. */
const COST_TOLERANCE = 1e-12;

export interface NearBest {
  bestSequence: number;
  /** Holds for the feasible `solutions s` that cost from the best up to the margin above it. */
  where: Sql;
  /** The plan of `s` with nothing but its circuits. */
  circuits: Sql;
  /** The variable of the first corridor. */
  firstCircuit: number;
}

/** Null for a run whose best is not feasible. */
export async function nearBest(execute: Execute, runId: number, withinPercent: number): Promise<NearBest | null> {
  const [run] = await execute<{ bestSequence: number; cost: number; networkId: number }>(sql`
    SELECT best_sequence AS "bestSequence", best_cost AS cost, network_id AS "networkId"
    FROM runs r WHERE id = ${runId} AND best_feasible`);
  if (!run) return null;
  const least = run.cost * (1 - COST_TOLERANCE);
  const most = run.cost * (1 + withinPercent / 100) * (1 + COST_TOLERANCE);
  const escaped = (variable: number): string =>
    `\\U${planCharacter(variable).codePointAt(0)!.toString(16).padStart(8, '0')}`;
  const { first, count } = await circuitVariables(execute, run.networkId);
  const circuits = count === 0 ? '' : `[${escaped(first)}-${escaped(first + count - 1)}]+`;
  return {
    bestSequence: run.bestSequence,
    where: sql`s.run_id = ${runId} AND s.feasible AND ${costsAtLeast(least)} AND ${costsAtMost(most)}`,
    circuits: sql`coalesce(substring(s.plan FROM ${circuits}::text), '')`,
    firstCircuit: first,
  };
}
