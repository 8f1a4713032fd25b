import { makeScenario } from '../grid/scenario.js';
import { checkText, checkYear, refusal } from '../service/input-checks.js';
import { loadScenarios, saveScenario } from '../store/networks/scenarios.js';
import { type ScenarioChanges, scenarioOf } from './scenario-check.js';
import type { TaskContext } from './task-context.js';

export interface ScenarioRequest extends ScenarioChanges {
  /** It must exist. */
  networkId: number;
  parentId: number | null;
}

/** Checks and stores a scenario, and gives its id. */
export async function createScenario(context: TaskContext, request: ScenarioRequest): Promise<number> {
  const { database } = context;
  const { networkId, parentId, name } = request;
  checkText(name, 'name');
  checkYear(request.year);
  const network = await context.network(networkId);
  let parent = makeScenario({ name });
  if (parentId !== null) {
    const known = await database.prisma.scenario.count({ where: { id: parentId, networkId } });
    if (!known) throw refusal(`Network ${networkId} has no scenario ${parentId}.`, 'parentId');
    [parent] = await loadScenarios(database, [parentId]);
  }
  return saveScenario(database, { networkId, parentId, scenario: scenarioOf(network, parent, request) });
}
