import { InputError } from '../../grid/fault.js';
import { problemIdOf } from '../../grid/identity.js';
import type { Settings } from '../../grid/settings.js';
import type { Prisma, Run } from '../generated/index.js';
import { LOCKS } from '../postgres/locks.js';
import { ENQUEUE_RUNS } from '../queue/queue.js';
import { LIST_SETTINGS } from './run-settings.js';

/** Prisma takes long over each run, and the process answers nobody meanwhile. */
const RUNS_AT_ONCE = 50;

export interface NewRun extends Pick<Run, 'networkId' | 'name' | 'labels' | 'startedBy' | 'years' | 'startPlan'> {
  scenarioIds: readonly number[];
  settings: Settings;
  studyId?: number;
  /** A round after the first waits for those before it. */
  round?: number;
  threads?: number | null;
  idempotencyKey?: string | null;
  requestHash?: string | null;
}

/** Makes the transactions that add runs take turns, so that the queue's limit and idempotency keys hold exactly. */
export async function lockQueue(transaction: Prisma.TransactionClient): Promise<void> {
  await transaction.$executeRaw`SET LOCAL idle_in_transaction_session_timeout = '20s'`;
  await transaction.$executeRaw`SELECT pg_advisory_xact_lock(${LOCKS.queue})`;
}

/** Refuses a network that is archived or gone. It cannot be deleted from then until the transaction ends. */
export async function requireOpenNetwork(transaction: Prisma.TransactionClient, id: number): Promise<void> {
  await transaction.$executeRaw`SELECT FROM networks WHERE id = ${id} FOR KEY SHARE`;
  const network = await transaction.network.findUnique({ where: { id } });
  if (network && !network.archivedAt) return;
  const message = `Network ${id} ${network ? 'is archived, and takes no new runs. Unarchive it first' : 'was deleted'}.`;
  throw new InputError([{ message, field: ['scenarioIds'] }]);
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
  const inserted: Run[] = [];
  for (let from = 0; from < runs.length; from += RUNS_AT_ONCE)
    inserted.push(...(await insertSome(transaction, runs.slice(from, from + RUNS_AT_ONCE))));
  return inserted;
}

async function insertSome(transaction: Prisma.TransactionClient, runs: readonly NewRun[]): Promise<Run[]> {
  const problemIds = await problemIdsOf(transaction, runs);
  const data = runs.map((run, k) => ({ ...columnsOf(run), problemId: problemIds[k] }));
  const inserted = await transaction.run.createManyAndReturn({ data });
  inserted.sort((a, b) => a.id - b.id);
  await transaction.runScenario.createMany({
    data: inserted.flatMap(({ id }, k) =>
      runs[k].scenarioIds.map((scenarioId, position) => ({ runId: id, position, scenarioId })),
    ),
  });
  return inserted;
}

async function problemIdsOf(
  transaction: Prisma.TransactionClient,
  runs: readonly NewRun[],
): Promise<(string | null)[]> {
  const found = await transaction.scenario.findMany({
    where: { id: { in: [...new Set(runs.flatMap(({ scenarioIds }) => scenarioIds))] } },
    include: { network: true },
  });
  const byId = new Map(found.map((scenario) => [scenario.id, scenario]));
  return runs.map(({ scenarioIds, settings }) => {
    const scenarios = scenarioIds.map((id) => byId.get(id)!);
    const hashes = [scenarios[0].network, ...scenarios].map(({ contentHash }) => contentHash);
    // A process of an earlier version may just have stored them. `identifyStored` then makes up for it.
    return hashes.every((hash) => hash !== null) ? problemIdOf(hashes[0], hashes.slice(1), settings) : null;
  });
}

/** Offers runs to the workers once the transaction commits. */
export async function enqueueRuns(transaction: Prisma.TransactionClient, runs: readonly Run[]): Promise<void> {
  await transaction.$executeRawUnsafe(
    ENQUEUE_RUNS,
    runs.map(({ id }) => id),
  );
}

function columnsOf(run: NewRun): Prisma.RunCreateManyInput {
  const { networkId, studyId, name, labels, startedBy, idempotencyKey, requestHash, years, startPlan, settings } = run;
  const lists = Object.fromEntries(LIST_SETTINGS.map((name) => [name, settings[name] ?? []]));
  const criteria = settings.criteria ? { ...settings.criteria } : undefined;
  const columns = { ...settings, ...(lists as Record<(typeof LIST_SETTINGS)[number], string[]>), criteria };
  const { round = 1, threads } = run;
  return {
    ...{ networkId, studyId, name, labels, startedBy, idempotencyKey, requestHash, years, startPlan },
    ...{ round, waiting: round > 1, threads, ...columns },
  };
}
