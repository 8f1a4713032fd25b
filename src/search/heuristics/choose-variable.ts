import type { Heuristic } from '../../grid/settings.js';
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
    const { ofCorridor, ofBus, projectsAtCorridor, projectsAtBus, costs } = solver.decisions;

    function openAmong(own: number, projects: { decision: number }[]): number | undefined {
      for (let first = solver.variableOf(0); first >= 0; first -= costs.length) {
        let found = open[first + own] ? own : undefined;
        for (const { decision } of projects) {
          if (open[first + decision] && (found === undefined || costs[decision] < costs[found])) found = decision;
        }
        if (found !== undefined) return first + found;
      }
      return undefined;
    }
    const inCorridor = (k?: number): number | undefined =>
      k === undefined ? k : openAmong(ofCorridor[k], projectsAtCorridor[k]);
    const atBus = (bus?: number): number | undefined =>
      bus === undefined ? bus : openAmong(ofBus[bus], projectsAtBus[bus]);
    const circuitBy = (choose: ChooseCorridor): number | undefined =>
      inCorridor(choose((corridor) => inCorridor(corridor) !== undefined, pattern, settings.hops));
    return (
      circuitBy(HEURISTICS[settings.heuristic]) ??
      atBus(
        argMax(
          (bus) => atBus(bus) !== undefined,
          ofBus.length,
          (bus) => voltageProblem[bus],
        ),
      ) ??
      (voltageProblem.some((beyond) => beyond > 0) ? circuitBy(maxUtilization) : undefined)
    );
  };
}
