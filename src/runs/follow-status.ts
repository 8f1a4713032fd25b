import type { Context } from '../service/context.js';
import { refusal } from '../service/input-checks.js';
import { Wakeup } from '../service/wakeup.js';
import type { Run, Study } from '../store/generated/index.js';
import { retryWhileDisconnected } from '../store/postgres/connections.js';
import type { RunChange } from '../store/runs/run-changes.js';
import { POLL_MS } from './follow.js';
import { requireStudy } from './lookup.js';

export interface StatusFilter {
  networkId?: number | null;
  studyId?: number | null;
}

/** Gives a run, with the status that it then took, whenever one is queued, starts or ends, until `signal` aborts. */
export async function followStatuses(
  { changes, database, config }: Context,
  { networkId, studyId }: StatusFilter,
  signal: AbortSignal,
): Promise<AsyncGenerator<Run, void>> {
  const backlog: RunChange[] = [];
  // Enough for a full queue to be queued and cancelled at once.
  const maxBacklog = 1000 + 2 * config.maxQueuedRuns;
  let overflowed = false;
  const wakeup = new Wakeup();
  const stopListening = changes.listen((change) => {
    const wanted =
      change.networkId === (networkId ?? change.networkId) && change.studyId === (studyId ?? change.studyId);
    if (!change.statusChanged || !wanted) return;
    overflowed ||= backlog.length === maxBacklog;
    if (!overflowed) backlog.push(change);
    wakeup.wake();
  });
  if (signal.aborted) stopListening();
  signal.addEventListener('abort', stopListening, { once: true });

  return (async function* () {
    try {
      while (!signal.aborted) {
        if (overflowed) throw refusal('The subscriber fell too far behind. Query the runs, and subscribe again.');
        const taken = backlog.splice(0, 100);
        const where = { id: { in: taken.map(({ runId }) => runId) } };
        const runs =
          taken.length > 0 ? await retryWhileDisconnected(() => database.prisma.run.findMany({ where }), signal) : [];
        for (const { runId, status } of taken) {
          const run = runs.find(({ id }) => id === runId);
          if (run) yield { ...run, status };
        }
        if (backlog.length === 0) await wakeup.sleep(POLL_MS, signal);
      }
    } finally {
      stopListening();
    }
  })();
}

/** Gives a study at once and whenever one of its runs changes status, until all have ended or `signal` aborts. */
export async function followStudy(
  context: Context,
  id: number,
  signal: AbortSignal,
): Promise<AsyncGenerator<Study, void>> {
  const study = await requireStudy(context, id, 'studyId');
  const countOpenRuns = (): Promise<number> =>
    context.database.prisma.run.count({ where: { studyId: id, status: { in: ['QUEUED', 'RUNNING'] } } });

  return (async function* () {
    let changed = true;
    const wakeup = new Wakeup();
    const stopListening = context.changes.listen((change) => {
      if (!change.statusChanged || change.studyId !== id) return;
      changed = true;
      wakeup.wake();
    });
    signal.addEventListener('abort', stopListening, { once: true });
    try {
      while (!signal.aborted) {
        const news = changed;
        changed = false;
        const open = await retryWhileDisconnected(countOpenRuns, signal);
        if (news || open === 0) yield study;
        if (open === 0) return;
        await wakeup.sleep(POLL_MS, signal);
      }
    } finally {
      stopListening();
    }
  })();
}
