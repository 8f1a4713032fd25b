import { type ExportFormat, writeSolution } from '../formats/write.js';
import { decisionCount } from '../grid/decisions.js';
import { builtBy } from '../grid/plan.js';
import { applyScenario } from '../grid/scenario.js';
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
    const built = builtBy(plan, decisionCount(problem.network), period);
    const flows = await solveCase(alone, built, { scenario: 0, outage: INTACT });
    return { network: applyScenario(problem.network, chosen), scenario: chosen.name, plan: built, flows };
  });
  const caseFile = await loadCaseFile(context.database, assessed.networkId);
  return writeSolution(format, { name, case: 'intact', feasible, caseFile, ...solved });
}
