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
 * A voltage that is beyond its limit when no bus is left can only be mended by circuits.
 */
export function variableChooser({
  settings,
}: Pick<Problem, 'settings'>): (open: Uint8Array, pattern: FlowPattern) => number | undefined {
  return (open, pattern) => {
    const { ofCorridor, ofBus } = pattern.solver.decisions;
    const { voltageProblem } = pattern;
    const circuitBy = (choose: ChooseCorridor): number | undefined =>
      ofCorridor[choose((corridor) => open[ofCorridor[corridor]] === 1, pattern, settings.hops) ?? -1];
    return (
      circuitBy(HEURISTICS[settings.heuristic]) ??
      ofBus[
        argMax(
          (bus) => open[ofBus[bus]] === 1,
          ofBus.length,
          (bus) => voltageProblem[bus],
        ) ?? -1
      ] ??
      (voltageProblem.some((beyond) => beyond > 0) ? circuitBy(maxUtilization) : undefined)
    );
  };
}
