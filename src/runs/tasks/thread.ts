// The entry of a task thread. It does one task at a time.
import { parentPort, workerData } from 'node:worker_threads';
import { openDatabase } from '../../store/database.js';
import { storePortalNetwork, storePortalScenario } from '../portal-tasks.js';
import { createScenario } from './create-scenario.js';
import { exportSolution } from './export-solution.js';
import { importNetwork } from './import-network.js';
import { assess, justify, review, solve } from './judge.js';
import { failureOf, type Outcome, type ThreadSetup } from './messages.js';
import { Workbench } from './workbench.js';

const TASKS = {
  assess,
  createScenario,
  exportSolution,
  importNetwork,
  justify,
  review,
  solve,
  storePortalNetwork,
  storePortalScenario,
};
export type Tasks = typeof TASKS;

const setup = workerData as ThreadSetup;
let workbench: Workbench | undefined;

async function perform(name: keyof Tasks, input: never): Promise<Outcome> {
  try {
    workbench ??= new Workbench(await openDatabase(setup), setup.simulators);
    return { result: await TASKS[name](workbench, input) };
  } catch (error) {
    return { failure: failureOf(error) };
  }
}

parentPort!.on('message', ({ name, input }: { name: keyof Tasks; input: never }) => {
  void perform(name, input).then((outcome) => parentPort!.postMessage(outcome));
});
