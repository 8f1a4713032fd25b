import type { Context } from '../service/context.js';
import { simulatorNames } from '../service/simulators.js';
import { Wakeup } from '../service/wakeup.js';
import { identifyStored } from '../store/history/identities.js';
import { updateLeaders } from '../store/history/infeasible-leaders.js';
import { SOLUTION_KEYS } from '../store/history/solution-order.js';
import { claimPlan, releasePlan } from '../store/history/solved-plans.js';
import { describeError, isTransient } from '../store/postgres/errors.js';
import { runTask } from './pool/pool.js';

const POLL_MS = 3000;

/**
 * Works out, in the background, what makes the history quick to ask and visible in SQL. It looks for what is missing,
 * so a run that has just ended and one from an old backup are served alike, and no run waits for it.
 */
export function startUpkeep(context: Context): { stop(): Promise<void> } {
  const { database, changes, logger } = context;
  const controller = new AbortController();
  const closing = controller.signal;

  /** `step` says whether it found work. */
  async function repeat(step: () => Promise<boolean>): Promise<void> {
    const wakeup = new Wakeup();
    const stopListening = changes.listen(({ status }) => status === 'COMPLETED' && wakeup.wake());
    while (!closing.aborted) {
      const worked = await step().catch((error: unknown) => {
        if (!isTransient(error)) logger.warn({ err: error }, 'upkeep of the history failed');
      });
      if (!worked) await wakeup.sleep(POLL_MS, closing);
    }
    stopListening();
  }

  const work = Promise.all([
    repeat(() => identifyStored(database.writePool).then(() => updateLeaders(database, SOLUTION_KEYS.BEST))),
    repeat(() => solveNextPlan(context, closing)),
  ]);
  return {
    async stop() {
      controller.abort();
      await work;
    },
  };
}

async function solveNextPlan(context: Context, closing: AbortSignal): Promise<boolean> {
  const { database, config, logger } = context;
  const plan = await claimPlan(
    database,
    simulatorNames(config.simulators),
    config.maxTaskSeconds + config.leaseSeconds,
  );
  if (!plan) return false;
  try {
    await runTask(context, 'solveForViews', plan, { caller: { account: 'upkeep' }, signal: closing });
  } catch (error) {
    const blameless = closing.aborted || isTransient(error);
    await releasePlan(database, plan, blameless ? null : describeError(error));
    if (!blameless) logger.warn({ ...plan, err: error }, 'plan could not be solved for the SQL views');
    return !blameless;
  }
  return true;
}
