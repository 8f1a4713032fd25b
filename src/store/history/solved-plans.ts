// The flows and violations of best and approved plans, which are stored only so that SQL views can show them.
import type { BusFlow, CorridorFlow } from '../../grid/flows.js';
import type { CaseName, Limit } from '../../grid/limit-check.js';
import { Table } from '../copy/table.js';
import type { Solution } from '../generated/index.js';
import { transaction } from '../postgres/connections.js';
import type { Database } from '../postgres/database.js';

/** A plan whose simulator fails, hangs or ends the process is then left alone. */
const MAX_ATTEMPTS = 3;

export type PlanKey = Pick<Solution, 'runId' | 'sequence'>;

export interface ScenarioFlows {
  scenarioId: number;
  corridors: (CorridorFlow & { position: number })[];
  buses: (BusFlow & { position: number })[];
}

export interface PlanViolation extends Omit<CaseName, 'scenario'> {
  scenarioId: number;
  limit: Limit;
  element: string | null;
  /** How far the limit is passed, in its own unit. */
  excess: number | null;
  loading?: number;
  vmPu?: number;
}

const VIOLATIONS = new Table<PlanViolation & { sequence: number }>(
  'plan_violations',
  'run_id',
  {
    sequence: 'integer',
    scenarioId: 'integer',
    kind: 'text',
    contingency: 'text',
    limit: 'text',
    element: 'text',
    excess: 'double',
    loading: 'double',
    vmPu: 'double',
  },
  true,
);

const IS_PLAN = 'run_id = $1 AND sequence = $2';

/** Takes, for so many seconds, the next plan that is yet to be solved: approved ones first, then the newest. */
export async function claimPlan(
  { writePool }: Database,
  simulators: string[],
  seconds: number,
): Promise<PlanKey | null> {
  const { rows } = await writePool.query<PlanKey>(
    `INSERT INTO solved_plans AS old (run_id, sequence, attempts, claimed_until)
     SELECT run_id, sequence, 1, now() + $2 * interval '1 second'
     FROM (
       SELECT run_id, sequence, true AS approved FROM approvals UNION ALL
       SELECT id, best_sequence, false FROM runs WHERE status IN ('COMPLETED', 'CANCELLED') AND best_sequence IS NOT NULL
     ) wanted JOIN runs r ON r.id = run_id LEFT JOIN solved_plans USING (run_id, sequence)
     WHERE r.simulator = ANY ($1) AND solved_at IS NULL AND coalesce(attempts < $3 AND claimed_until < now(), true)
     ORDER BY approved DESC, run_id DESC LIMIT 1
     ON CONFLICT (run_id, sequence) DO UPDATE SET attempts = old.attempts + 1, claimed_until = excluded.claimed_until
     WHERE old.claimed_until < now()
     RETURNING run_id AS "runId", sequence`,
    [simulators, seconds, MAX_ATTEMPTS],
  );
  return rows.at(0) ?? null;
}

/** Ends an attempt that stored nothing. Without an `error` it does not count, and the next may begin at once. */
export async function releasePlan({ writePool }: Database, plan: PlanKey, error: string | null): Promise<void> {
  const change = error === null ? 'attempts = attempts - 1, claimed_until = now(), ' : '';
  const statement = `UPDATE solved_plans SET ${change}error = $3 WHERE ${IS_PLAN} AND solved_at IS NULL`;
  await writePool.query(statement, [plan.runId, plan.sequence, error]);
}

export async function storeFlows({ writePool }: Database, plan: PlanKey, flows: ScenarioFlows): Promise<void> {
  const { scenarioId, corridors, buses } = flows;
  // PostgreSQL refuses a number that is too small for a real, instead of rounding it.
  const reals = <Flow>(list: Flow[], fields: (keyof Flow)[]): number[][] =>
    fields.map((field) => list.map((flow) => Math.fround(Number(flow[field]))));
  await writePool.query(
    `INSERT INTO plan_flows (run_id, sequence, scenario_id, corridors, circuits, p_from_mw, q_from_mvar, flow_mva,
       capacity_mva, buses, vm_pu, va_deg)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12) ON CONFLICT DO NOTHING`,
    [
      ...[plan.runId, plan.sequence, scenarioId],
      ...reals(corridors, ['position', 'circuits', 'pFromMw', 'qFromMvar', 'flowMva', 'capacityMva']),
      ...reals(buses, ['position', 'vmPu', 'vaDeg']),
    ],
  );
}

/** The last step. `complete` says that no flow and no violation was left out. */
export function storeViolations(
  { writePool }: Database,
  { runId, sequence }: PlanKey,
  violations: PlanViolation[],
  complete: boolean,
): Promise<void> {
  return transaction(writePool, async (client) => {
    const { rowCount } = await client.query(
      `UPDATE solved_plans SET solved_at = now(), error = NULL, complete = $3 WHERE ${IS_PLAN} AND solved_at IS NULL`,
      [runId, sequence, complete],
    );
    const rows = violations.map((violation) => ({ ...violation, sequence }));
    if (rowCount) await VIOLATIONS.write(client, runId, rows);
  });
}
