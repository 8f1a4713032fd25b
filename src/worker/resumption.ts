import { engineVersion } from '../service/version.js';
import type { Run } from '../store/generated/index.js';
import type { Resumption } from '../store/solutions/batches.js';

/** Why the solutions that a run has stored cannot be replayed. Null if they may be. */
export function obstacleToReplay(run: Run): string | null {
  const engine = engineVersion();
  if (run.engineVersion !== engine) return `Engine ${engine} cannot replay the search of engine ${run.engineVersion}`;
  return run.resumedFromBest && `Engine ${engine} cannot replay a search that was begun anew partway`;
}

/** What to record of a run that goes on from its best plan. Where nothing stood in the way of a replay, it diverged. */
export function resumptionOf(run: Run): Resumption {
  const engine = engineVersion();
  const cause = obstacleToReplay(run) ?? `The replay by engine ${engine} differed from the stored solutions`;
  const effect = `its best plan, solution ${run.bestSequence}, evaluated again as solution ${run.evaluations + 1}`;
  return { engineVersion: engine, sentence: `${cause}, so the run went on from ${effect}.` };
}
