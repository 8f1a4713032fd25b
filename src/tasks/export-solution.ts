import { type ExportFormat, planInService, writeSolution } from '../formats/write.js';
import { applyScenario } from '../grid/scenario.js';
import { horizonOf } from '../grid/years.js';
import { solveCase } from '../search/assess.js';
import { INTACT } from '../simulation/simulator.js';
import { loadCaseFile } from '../store/networks/case-files.js';
import { type AssessedPlan, withProblem } from './assessed-plan.js';
import { type ExportChoice, exportedState } from './exported-state.js';
import type { TaskContext } from './task-context.js';

export interface ExportRequest extends ExportChoice {
  assessed: AssessedPlan;
  format: ExportFormat;
  name: string;
  /** The stored solution's verdict, over all the cases of its run. */
  feasible: boolean;
}

/** The expanded network in one scenario, solved and written as a file. */
export async function exportSolution(
  context: TaskContext,
  { assessed, format, name, feasible, ...choice }: ExportRequest,
): ReturnType<typeof writeSolution> {
  const solved = await withProblem(context, assessed, async (problem, plan) => {
    const { scenario, period } = exportedState(problem.scenarios, choice);
    const chosen = problem.scenarios[scenario];
    // Alone and without its year, the scenario sees just what it is given.
    const alone = { ...problem, scenarios: [{ ...chosen, year: null }] };
    const horizon = horizonOf(problem);
    const year = choice.year ?? horizon.years.at(period);
    const view = { network: applyScenario(problem.network, chosen), plan, horizon, year };
    const flows = await solveCase(alone, planInService(view), { scenario: 0, outage: INTACT });
    return { ...view, scenario: chosen.name, flows };
  });
  const caseFile = await loadCaseFile(context.database, assessed.networkId);
  return writeSolution(format, { name, case: 'intact', feasible, caseFile, ...solved });
}
