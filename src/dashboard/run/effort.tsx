import type { VNode } from 'preact';
import { hasEnded, type RunWithHistory } from '../queries/runs.js';
import { formatBytes, formatCount, formatDuration, formatNumber } from '../common/format.js';
import { Tile } from '../common/tile.js';

const STOP_REASONS: Record<string, string> = {
  FINISHED: 'ended by itself',
  OPTIMAL: 'proven optimal in DC',
  INFEASIBLE: 'proven infeasible in DC',
  MAX_EVALUATIONS: 'reached its limit',
  MAX_SECONDS: 'reached its time limit',
  CANCELLED: 'cancelled',
  MAX_STORAGE: 'reached the size allowed to a run',
  LOW_DISK_SPACE: 'stopped as the disk is nearly full',
  MAX_SEQUENCE: 'reached the most that a run can number',
};

/** How far a search has got. */
export function Effort({ run }: { run: RunWithHistory }): VNode {
  const { stopReason, sweep } = run;
  return (
    <Tile
      label="Plans evaluated"
      note={
        sweep
          ? `Checking a plan: ${formatNumber(sweep.solved)} of ${formatCount(sweep.total, 'case')}`
          : `In ${formatDuration(run.elapsedSeconds)}${stopReason ? `, ${STOP_REASONS[stopReason]}` : ''}${sizeOf(run)}`
      }
    >
      {formatNumber(run.evaluations)}
    </Tile>
  );
}

function sizeOf(run: RunWithHistory): string {
  const { storageBytes, storageBytesPerHour: perHour, expectedStorageBytes: expected } = run;
  if (storageBytes === 0) return '';
  const stored = ` · ${formatBytes(storageBytes)}`;
  if (hasEnded(run) || perHour === null) return stored;
  return expected === null
    ? `${stored}, ${formatBytes(perHour)} an hour`
    : `${stored} of about ${formatBytes(expected)}`;
}
