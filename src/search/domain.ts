import type { Decision } from '../grid/decisions.js';
import type { Plan } from '../grid/plan.js';
import type { Condition } from './condition.js';

/** The most that is worth adding for each variable: none where no scenario's model would notice it. */
export function domainOf(conditions: Condition[]): Plan {
  const matters = ({ effect }: Decision): boolean =>
    conditions.some((condition) =>
      'corridor' in effect
        ? condition.usable(effect.corridor)
        : condition.simulator.modelsVoltage && condition.network.buses[effect.bus].inService && effect.mvar !== 0,
    );
  return Uint8Array.from(conditions[0].decisions.list, (decision) => (matters(decision) ? decision.most : 0));
}
