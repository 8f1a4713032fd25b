import type { WorkFragment } from '../generated/operations.js';
import type { BusOrCorridor } from './solutions.js';

/** One thing that is done to a corridor or at a bus. */
export interface Work extends BusOrCorridor, Partial<Pick<WorkFragment, 'ratingMva' | 'xPu' | 'mvar'>> {
  action: WorkFragment['action'];
  /** How many circuits or shunts. */
  count: number;
}

export function workOf({ corridor, bus, count, ...figures }: WorkFragment): Work {
  return { ...figures, kind: corridor ? 'corridors' : 'buses', key: (corridor ?? bus)!.key, count: count ?? 1 };
}
