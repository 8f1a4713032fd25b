import { fullPlan, type Plan } from '../grid/plan.js';
import type { Condition } from './condition.js';

/** The most that is worth adding for each variable: none where no scenario's model would notice it. */
export function domainOf(conditions: Condition[]): Plan {
  const { corridors } = conditions[0].network;
  const matters = (variable: number): boolean =>
    conditions.some((condition) => {
      if (variable < corridors.length) return condition.usable(variable);
      const bus = condition.network.buses[variable - corridors.length];
      return condition.simulator.modelsVoltage && bus.inService && bus.shuntMvar !== 0;
    });
  return fullPlan(conditions[0].network).map((most, variable) => (matters(variable) ? most : 0));
}
