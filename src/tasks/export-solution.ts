import { type ExportFormat, writeSolution } from '../formats/write.js';
import { applyScenario } from '../grid/scenario.js';
import { solveCase } from '../search/assess.js';
import { INTACT } from '../simulation/simulator.js';
import { loadCaseFile } from '../store/networks/case-files.js';
import { type AssessedPlan, withProblem } from './assessed-plan.js';
import type { TaskContext } from './task-context.js';

export interface ExportRequest {
  assessed: AssessedPlan;
  /** A position in `AssessedPlan.scenarioIds`. */
  scenario: number;
  format: ExportFormat;
  name: string;
  /** The stored solution's verdict, over all the cases of its run. */
  feasible: boolean;
}

/** The expanded network in one scenario, solved and written as a file. */
export async function exportSolution(
  context: TaskContext,
  { assessed, scenario, format, name, feasible }: ExportRequest,
): ReturnType<typeof writeSolution> {
  const solved = await withProblem(context, assessed, async (problem, plan) => ({
    network: applyScenario(problem.network, problem.scenarios[scenario]),
    scenario: problem.scenarios[scenario].name,
    plan,
    flows: await solveCase(problem, plan, { scenario, outage: INTACT }),
  }));
  const caseFile = await loadCaseFile(context.database, assessed.networkId);
  return writeSolution(format, { name, case: 'intact', feasible, caseFile, ...solved });
}
