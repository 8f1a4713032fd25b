// The entry of a task thread. It does one task at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { openDatabase } from '../../store/postgres/database.js';
import { assess, benefits, dispatch, justify, review, solve } from '../assess.js';
import { compareNetworks } from '../compare-networks.js';
import { createScenario } from '../create-scenario.js';
import { exportSolution } from '../export-solution.js';
import { importNetwork } from '../import-network.js';
import { importSeries } from '../import-series.js';
import { recheckPlan } from '../recheck-plan.js';
import { refreshChanges } from '../refresh-changes.js';
import { reportSolution } from '../report-solution.js';
import { solveForViews } from '../solve-for-views.js';
import { previewPortalDataset, storePortalNetwork, storePortalScenario } from '../store-portal-data.js';
import { TaskContext } from '../task-context.js';
import { failureOf, type TaskOutcome, type ThreadSetup } from './messages.js';

const TASKS = {
  assess,
  benefits,
  compareNetworks,
  createScenario,
  dispatch,
  exportSolution,
  importNetwork,
  importSeries,
  justify,
  previewPortalDataset,
  recheckPlan,
  refreshChanges,
  reportSolution,
  review,
  solve,
  solveForViews,
  storePortalNetwork,
  storePortalScenario,
};
export type Tasks = typeof TASKS;

const setup = workerData as ThreadSetup;
let context: TaskContext | undefined;

async function perform(name: keyof Tasks, input: never): Promise<TaskOutcome> {
  try {
    context ??= new TaskContext(await openDatabase(setup), setup.simulators);
    return { result: await TASKS[name](context, input) };
  } catch (error) {
    return { failure: failureOf(error) };
  }
}

parentPort!.on('message', ({ name, input }: { name: keyof Tasks; input: never }) => {
  void perform(name, input).then((outcome) => parentPort!.postMessage(outcome));
});
