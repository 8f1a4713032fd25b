import type { Run } from '../generated/index.js';
import { hasEnded } from '../runs/endings.js';
import { ROW_BYTES } from './solution-rows.js';

/** A run stops when its sequence, or its count of restarts, gets here. They are integers of 32 bits, in SQL and in GraphQL. */
export const MAX_SEQUENCE = 2_140_000_000;

/** A rate over less time than this says little. */
const LEAST_SECONDS = 1;

/** Null until the run has searched for a while. */
export function storageBytesPerHour({ storageBytes, elapsedSeconds }: Run): number | null {
  return elapsedSeconds < LEAST_SECONDS || storageBytes === 0
    ? null
    : Math.round((3600 * storageBytes) / elapsedSeconds);
}

/**
 * What a run will have stored when it reaches the first of its limits, at its rate so far. Null for one that has no limit
 * of its own, or whose rate is not yet known. `maxMegabytes` is the operator's cap.
 */
export function expectedStorageBytes(run: Run, maxMegabytes: number | null): number | null {
  const { status, storageBytes, evaluations, maxEvaluations, maxSeconds } = run;
  if (hasEnded(status)) return storageBytes;
  const [perSolution, perHour] = [evaluations > 0 ? storageBytes / evaluations : ROW_BYTES, storageBytesPerHour(run)];
  const byTime = maxSeconds === null || perHour === null ? Infinity : (perHour * maxSeconds) / 3600;
  const byOwnLimits = Math.min(byTime, perSolution * (maxEvaluations ?? Infinity));
  if (byOwnLimits === Infinity) return null;
  const expected = Math.min(byOwnLimits, perSolution * MAX_SEQUENCE, (maxMegabytes ?? Infinity) * 2 ** 20);
  return Math.round(Math.max(expected, storageBytes));
}
