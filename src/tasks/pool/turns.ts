// Whose task gets the next thread.

export interface Turn {
  /** The key or the address that asked. */
  account?: string;
  /** The same for all tasks of one request. */
  request?: object;
  /** Set while it runs. */
  thread?: object;
}

/**
 * The waiting task to start now, if any. `tasks` are in the order of their arrival. The account with the fewest running goes
 * first, and within it the request with the fewest. No task is interrupted, so an account with none running may have a thread
 * beyond `threads`, up to twice that many.
 */
export function nextInTurn<Task extends Turn>(tasks: readonly Task[], threads: number): Task | undefined {
  const running = tasks.filter(({ thread }) => thread);
  let [next, least]: [Task | undefined, number] = [undefined, Infinity];
  for (const task of tasks) {
    if (task.thread) continue;
    const own = running.filter(({ account }) => account === task.account);
    if (running.length >= (own.length === 0 ? 2 * threads : threads)) continue;
    const rank = own.length * 2 * threads + own.filter(({ request }) => request === task.request).length;
    if (rank < least) [next, least] = [task, rank];
  }
  return next;
}
