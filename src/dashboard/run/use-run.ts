import { useEffect } from 'preact/hooks';
import { RunProgressDocument, RunWithHistoryDocument } from '../generated/operations.js';
import { request, required, watchSubscription } from '../queries/client.js';
import { hasEnded, type RunWithHistory } from '../queries/runs.js';
import { type Fetched, useFetch } from '../common/use-fetch.js';

/** A run, read again whenever it reports progress. */
export function useRun(id: string): Fetched<RunWithHistory> {
  const loaded = useFetch(id, async () => {
    const { run } = await request(RunWithHistoryDocument, { id });
    return required(run, `run ${id}`);
  });
  // After a failed read the watch goes on, so that the page catches up once the server is back.
  const live = loaded.data !== undefined && !hasEnded(loaded.data);
  useEffect(() => (live ? watchSubscription(RunProgressDocument, { id }, loaded.reload) : undefined), [id, live]);
  return loaded;
}
