import { useEffect, useRef, useState } from 'preact/hooks';

export interface Fetched<T> {
  data?: T;
  error?: Error;
  /** Loads again, and keeps the old data meanwhile. */
  reload: () => void;
}

const LEAST_PAUSE_MS = 500;

/**
 * Loads what `subject` names, afresh when it changes; a null subject loads nothing. A change of `version` reloads.
 * Reloads never overlap, and each is followed by a pause twice its length, so a live page cannot crowd the server.
 */
export function useFetch<T>(subject: string | null, load: () => Promise<T>, version?: unknown): Fetched<T> {
  const [state, setState] = useState<{ subject: string | null; data?: T; error?: Error }>({ subject });
  const latestLoad = useRef(load);
  latestLoad.current = load;
  const reload = useRef(() => {});

  useEffect(() => {
    let wanted = false;
    let busy = false;
    let abandoned = subject === null;
    const work = async (): Promise<void> => {
      for (busy = true; wanted && !abandoned;) {
        wanted = false;
        const began = performance.now();
        const outcome = await latestLoad.current().then(
          (data) => ({ data, error: undefined }),
          (error: Error) => ({ error }),
        );
        if (!abandoned) setState((old) => ({ ...(old.subject === subject && old), ...outcome, subject }));
        await new Promise((resume) => setTimeout(resume, Math.max(LEAST_PAUSE_MS, 2 * (performance.now() - began))));
      }
      busy = false;
    };
    reload.current = () => {
      wanted = true;
      if (!busy) void work();
    };
    return () => void (abandoned = true);
  }, [subject]);
  useEffect(() => reload.current(), [subject, version]);

  return { ...(state.subject === subject && state), reload: () => reload.current() };
}
