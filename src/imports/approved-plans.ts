import type { Context } from '../service/context.js';
import type { PlanCheck, Run } from '../store/generated/index.js';
import { latestVersionOf, type Refreshed, versionsOf } from '../store/portals/versions.js';
import { transaction } from '../store/postgres/connections.js';
import { enqueueWebhook } from '../store/queue/queue.js';
import { scenarioIdsOfRun } from '../store/runs/run-scenarios.js';
import { planOfRun } from '../tasks/assessed-plan.js';
import { runTask } from '../tasks/pool/pool.js';
import { TaskError } from '../tasks/pool/task-error.js';
import type { Verdict } from '../tasks/recheck-plan.js';

/**
 * Checks each approved plan that was made on an earlier version against the latest, unless that has been done. A check and
 * its message to the webhook are stored together, so a refresh that is cut off leaves them to the next.
 */
export async function checkApprovedPlans(
  context: Context,
  owner: Refreshed,
  id: number,
  changes: string | null,
): Promise<PlanCheck[]> {
  const { pool, writePool, prisma } = context.database;
  const versions = await versionsOf(pool, owner, id);
  const earlier = { in: versions.slice(0, -1) };
  const approvals = await prisma.approval.findMany({
    where: { run: owner === 'networkId' ? { networkId: earlier } : { scenarios: { some: { scenarioId: earlier } } } },
    include: { run: true },
    orderBy: [{ runId: 'asc' }, { sequence: 'asc' }],
  });
  const checks: PlanCheck[] = [];
  for (const { run, runId, sequence, approvedBy } of approvals) {
    const own = await scenarioIdsOfRun(pool, runId);
    const networkId = owner === 'networkId' ? versions.at(-1)! : run.networkId;
    const { scenarioIds, missing } = await latestScenarios(context, run, own, networkId);
    const where = { runId, sequence, networkId, scenarioIds: { equals: scenarioIds } };
    if (!(await prisma.planCheck.findFirst({ where }))) {
      const { plan } = await prisma.solution.findFirstOrThrow({ where: { runId, sequence } });
      const { holds, message } =
        missing.length > 0
          ? { holds: null, message: `Network ${networkId} has no scenario ${missing.join(', ')} to check it in.` }
          : await runTask(context, 'recheckPlan', {
              assessed: planOfRun(run, own, plan),
              networkId,
              scenarioIds,
            }).catch(unchecked);
      await transaction(writePool, async (client) => {
        const { rowCount } = await client.query(
          `INSERT INTO plan_checks (run_id, sequence, network_id, scenario_ids, holds, message)
           VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING`,
          [runId, sequence, networkId, scenarioIds, holds, message],
        );
        if (holds || !rowCount || !context.config.webhookUrl) return;
        const check = { holds, message, networkId: String(networkId), scenarioIds: scenarioIds.map(String), changes };
        const solution = { id: `${runId}-${sequence}`, runId: String(runId), runName: run.name, approvedBy };
        await enqueueWebhook(client, { event: holds === null ? 'plan.unchecked' : 'plan.failed', solution, check });
      });
    }
    checks.push(await prisma.planCheck.findFirstOrThrow({ where }));
  }
  return checks;
}

/** A check that ran out of time, or whose simulator failed, would do so again. */
function unchecked(error: unknown): Verdict {
  if (!(error instanceof TaskError) || error.reason === 'UNAVAILABLE') throw error;
  return { holds: null, message: `It could not be checked. ${error.message}` };
}

/** In the run's own network, the latest version of each of its scenarios. In another, the latest of each name. */
async function latestScenarios(
  { database: { pool, prisma } }: Context,
  run: Run,
  ids: number[],
  networkId: number,
): Promise<{ scenarioIds: number[]; missing: string[] }> {
  if (networkId === run.networkId)
    return { scenarioIds: await Promise.all(ids.map((id) => latestVersionOf(pool, 'scenarioId', id))), missing: [] };
  const found = { scenarioIds: [] as number[], missing: [] as string[] };
  for (const id of ids) {
    const { name } = await prisma.scenario.findUniqueOrThrow({ where: { id } });
    const namesake = await prisma.scenario.findFirst({ where: { networkId, name }, orderBy: { id: 'desc' } });
    if (namesake) found.scenarioIds.push(namesake.id);
    else found.missing.push(`"${name}"`);
  }
  return found;
}
