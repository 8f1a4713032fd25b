import type { VNode } from 'preact';
import { hasEnded, type RunWithHistory } from '../queries/runs.js';

/** Why a run shows no plan: it waits, or it ended before its first plan. */
export function RunStanding({ run }: { run: RunWithHistory }): VNode | null {
  const { waiting, best, stopReason } = run;
  if (waiting) return <p class="notice info">Waiting for the earlier rounds of its study.</p>;
  if (hasEnded(run) && stopReason && !best) {
    return <p class="notice info">This run has no plan: it stopped before it had checked one in every case.</p>;
  }
  return null;
}
