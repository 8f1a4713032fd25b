import { InputError } from '../../grid/fault.js';
import type { Settings } from '../../grid/settings.js';
import type { Prisma, Run } from '../generated/index.js';
import { LOCKS } from '../postgres/locks.js';
import { ENQUEUE_RUNS } from '../queue/queue.js';
import { LIST_SETTINGS } from './run-settings.js';

export interface NewRun extends Pick<Run, 'networkId' | 'name' | 'labels' | 'startedBy' | 'years' | 'startPlan'> {
  scenarioIds: readonly number[];
  settings: Settings;
  studyId?: number;
  idempotencyKey?: string | null;
}

/** Makes the transactions that add runs take turns, so that the queue's limit and idempotency keys hold exactly. */
export async function lockQueue(transaction: Prisma.TransactionClient): Promise<void> {
  await transaction.$executeRaw`SET LOCAL idle_in_transaction_session_timeout = '20s'`;
  await transaction.$executeRaw`SELECT pg_advisory_xact_lock(${LOCKS.queue})`;
}

/** Adds runs, as QUEUED, to a transaction that has called `lockQueue`. */
export async function insertRuns(
  transaction: Prisma.TransactionClient,
  runs: readonly NewRun[],
  maxQueuedRuns: number,
): Promise<Run[]> {
  const queued = await transaction.run.count({ where: { status: 'QUEUED' } });
  if (queued + runs.length > maxQueuedRuns) {
    const message = `The queue may hold ${maxQueuedRuns} runs. It has ${queued}, so there is no room for ${runs.length} more.`;
    throw new InputError([{ message, field: [] }]);
  }
  const inserted = await transaction.run.createManyAndReturn({ data: runs.map(columnsOf) });
  inserted.sort((a, b) => a.id - b.id);
  await transaction.runScenario.createMany({
    data: inserted.flatMap(({ id }, k) =>
      runs[k].scenarioIds.map((scenarioId, position) => ({ runId: id, position, scenarioId })),
    ),
  });
  return inserted;
}

/** Offers runs to the workers once the transaction commits. */
export async function enqueueRuns(transaction: Prisma.TransactionClient, runs: readonly Run[]): Promise<void> {
  await transaction.$executeRawUnsafe(
    ENQUEUE_RUNS,
    runs.map(({ id }) => id),
  );
}

function columnsOf(run: NewRun): Prisma.RunCreateManyInput {
  const { networkId, studyId, name, labels, startedBy, idempotencyKey, years, startPlan, settings } = run;
  const lists = Object.fromEntries(LIST_SETTINGS.map((name) => [name, settings[name] ?? []]));
  const criteria = settings.criteria ? { ...settings.criteria } : undefined;
  const columns = { ...settings, ...(lists as Record<(typeof LIST_SETTINGS)[number], string[]>), criteria };
  return { networkId, studyId, name, labels, startedBy, idempotencyKey, years, startPlan, ...columns };
}
