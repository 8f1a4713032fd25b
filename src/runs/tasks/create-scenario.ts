import { makeScenario } from '../../grid/scenario.js';
import { loadScenarios, saveScenario } from '../../store/scenarios.js';
import { refusal } from '../lookup.js';
import { checkText } from '../request.js';
import { type ScenarioChanges, scenarioOf } from './scenario-check.js';
import type { Workbench } from './workbench.js';

export interface ScenarioRequest extends ScenarioChanges {
  /** It must exist. */
  networkId: number;
  parentId: number | null;
}

/** Checks and stores a scenario, and gives its id. */
export async function createScenario(workbench: Workbench, request: ScenarioRequest): Promise<number> {
  const { database } = workbench;
  const { networkId, parentId, name } = request;
  checkText(name, 'name');
  const network = await workbench.network(networkId);
  let parent = makeScenario({ name });
  if (parentId !== null) {
    const known = await database.prisma.scenario.count({ where: { id: parentId, networkId } });
    if (!known) throw refusal(`Network ${networkId} has no scenario ${parentId}.`, 'parentId');
    [parent] = await loadScenarios(database, [parentId]);
  }
  return saveScenario(database, { networkId, parentId, scenario: scenarioOf(network, parent, request) });
}
