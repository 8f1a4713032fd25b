import type { Decision } from '../grid/decisions.js';
import type { Plan } from '../grid/plan.js';
import type { ScenarioSolver } from './cases/scenario-solver.js';

/** The most that is worth adding for each variable: none where no scenario's model would notice it. */
export function usefulAdditions(solvers: ScenarioSolver[]): Plan {
  const matters = ({ effect }: Decision): boolean =>
    solvers.some((solver) =>
      'corridor' in effect
        ? solver.usable(effect.corridor)
        : solver.simulator.modelsVoltage && solver.network.buses[effect.bus].inService && effect.mvar !== 0,
    );
  return Uint8Array.from(solvers[0].decisions.list, (decision) => (matters(decision) ? decision.most : 0));
}
