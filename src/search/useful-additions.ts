import type { Effect } from '../grid/decisions.js';
import type { ScenarioSolver } from './cases/scenario-solver.js';

/** Whether any scenario's model would notice an addition. A project always may, if only as another's prerequisite. */
export function isUseful(solvers: ScenarioSolver[], effect: Effect): boolean {
  if ('project' in effect) return true;
  return solvers.some((solver) =>
    'corridor' in effect
      ? solver.usable(effect.corridor)
      : solver.simulator.modelsVoltage && solver.network.buses[effect.bus].inService && effect.mvar !== 0,
  );
}
