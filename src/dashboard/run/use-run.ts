import { useEffect } from 'preact/hooks';
import { request, watch } from '../queries/client.js';
import { hasEnded, RUN, RUN_PROGRESS, type RunWithHistory } from '../queries/runs.js';
import { type Loaded, useLoad } from '../common/use-load.js';

/** A run, read again whenever it reports progress. */
export function useRun(id: string): Loaded<RunWithHistory> {
  const loaded = useLoad(id, async () => {
    const { run } = await request(RUN, { id });
    if (!run) throw new Error(`There is no run ${id}.`);
    return run;
  });
  // After a failed read the watch goes on, so that the page catches up once the server is back.
  const live = loaded.data !== undefined && !hasEnded(loaded.data);
  useEffect(() => (live ? watch(RUN_PROGRESS, { id }, loaded.reload) : undefined), [id, live]);
  return loaded;
}
