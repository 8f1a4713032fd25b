import { type Criteria, DEFAULT_CRITERIA } from './criteria.js';
import type { Controls } from './devices.js';
import { controlsOf, type Settings } from './settings.js';

/** All that a plan is judged by. The setting `security` is a special case of it. */
export interface Rules extends Criteria {
  /**
   * What goes on when the network splits. REFERENCE: whatever has a reference bus, and all other power is unserved.
   * MOST_DEMAND: the piece of each island with most demand, and the demand of the others is lost load.
   */
  survivor: 'REFERENCE' | 'MOST_DEMAND';
  /** Whether the elements' own `monitored` and limits for contingencies count. */
  elementCriteria: boolean;
  /** Keys of the corridors that may lose a circuit. Null is all of them. */
  outages: string[] | null;
  emergencyRatingFactor: number;
  controls: Controls;
}

export function rulesOf({ criteria, security, outages, emergencyRatingFactor, controls }: Settings): Rules {
  const common = { outages, emergencyRatingFactor, controls: controlsOf({ controls, criteria }) };
  if (criteria) return { ...criteria, survivor: 'MOST_DEMAND', elementCriteria: true, ...common };
  return {
    ...DEFAULT_CRITERIA,
    contingencies: security === 'N_MINUS_1' ? ['CIRCUITS'] : [],
    balance: 'REFERENCE',
    // Emergency limits only ever widen the normal ones, so these leave them as they are.
    emergencyVminPu: Infinity,
    emergencyVmaxPu: -Infinity,
    survivor: 'REFERENCE',
    elementCriteria: false,
    ...common,
  };
}
