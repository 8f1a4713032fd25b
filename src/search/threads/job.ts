import type { SolvableCases } from '../cases/prepare.js';
import type { Problem } from '../problem.js';

/** A problem as one thread has it open. */
export interface Site extends SolvableCases {
  problem: Problem;
  /** Throws `SearchStopped` if the work is to end. Now and then it gives a promise to wait for. */
  check(): void | Promise<void>;
}

/**
 * Work that any thread may do. It is called once in each thread that takes part, with what is common to a batch, and then for
 * each item that the thread takes. All three are plain data, which may refer to the site's cases. A job must alter neither of
 * its inputs, and what the caller makes of its results must not depend on which items a thread has taken.
 */
export type Job<Common, Item, Result> = (site: Site, common: Common) => (item: Item) => Promise<Result>;

/** Makes the site's simulators begin anew, whatever they solved last. */
export function forgetSolves({ solvers }: SolvableCases): void {
  for (const solver of solvers) solver?.forget();
}
