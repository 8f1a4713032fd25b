import type { Heuristic } from '../../grid/settings.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { Problem } from '../problem.js';
import { alternatePathAround } from './alternate-path-around.js';
import { alternatePath } from './alternate-path.js';
import { flowDiversion } from './flow-diversion.js';
import { argMax, type ChooseCorridor } from './heuristic.js';
import { maxUtilization } from './max-utilization.js';
import type { FlowPattern } from './flow-pattern.js';

const HEURISTICS: Record<Heuristic, ChooseCorridor> = {
  MAX_UTILIZATION: maxUtilization,
  FLOW_DIVERSION: flowDiversion,
  ALTERNATE_PATH: alternatePath,
  ALTERNATE_PATH_AROUND: alternatePathAround,
};

/**
 * The paper's ChooseVariable: the heuristic's corridor or, where it has none, the bus with the worst voltage.
 * A voltage that is beyond its limit when no bus is left can only be mended by circuits. Of the decisions at the chosen
 * place, the cheapest that is open is taken, in the pattern's year, and in earlier years once those are closed.
 */
export function variableChooser({
  settings,
}: Pick<Problem, 'settings'>): (open: Uint8Array, pattern: FlowPattern) => number | undefined {
  return (open, pattern) => {
    const { solver, voltageProblem } = pattern;
    const { ofCorridor, ofBus, projectsAtCorridor, projectsAtBus } = solver.decisions;
    const inCorridor = (k: number): number => openAmong(open, solver, ofCorridor[k], projectsAtCorridor[k]);
    const isOpen = (corridor: number): boolean => inCorridor(corridor) >= 0;
    const chosen = HEURISTICS[settings.heuristic](isOpen, pattern, settings.hops);
    if (chosen !== undefined) return inCorridor(chosen);

    const atBus = (bus: number): number => openAmong(open, solver, ofBus[bus], projectsAtBus[bus]);
    const bus = argMax(
      (one) => atBus(one) >= 0,
      ofBus.length,
      (one) => voltageProblem[one],
    );
    if (bus !== undefined) return atBus(bus);
    const beyond = voltageProblem.some((pu) => pu > 0);
    const utilized = beyond ? maxUtilization(isOpen, pattern, settings.hops) : undefined;
    return utilized === undefined ? undefined : inCorridor(utilized);
  };
}

/** The variable to branch on at a place with its `own` decision and these projects, or -1. */
function openAmong(open: Uint8Array, solver: ScenarioSolver, own: number, projects: { decision: number }[]): number {
  const { costs } = solver.decisions;
  for (let first = solver.period * costs.length; first >= 0; first -= costs.length) {
    let found = open[first + own] ? own : -1;
    for (let k = 0; k < projects.length; k++) {
      const { decision } = projects[k];
      if (open[first + decision] && (found < 0 || costs[decision] < costs[found])) found = decision;
    }
    if (found >= 0) return first + found;
  }
  return -1;
}
