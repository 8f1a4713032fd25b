import { request } from '../queries/client.js';
import { SCENARIO_CREATE } from '../queries/networks.js';
import type { Named } from '../queries/runs.js';

/** The id of a new scenario in which demand and generation have grown alike. A case as it stands rarely needs a plan. */
export async function grownScenario(networkId: string, parent: Named, growthPercent: number): Promise<string> {
  const scale = 1 + growthPercent / 100;
  const name = `${parent.name} ${growthPercent > 0 ? '+' : ''}${growthPercent}%`;
  const input = { networkId, parentId: parent.id, name, demandScale: scale, generationScale: scale };
  const { scenario, userErrors } = (await request(SCENARIO_CREATE, { input })).scenarioCreate;
  if (!scenario) throw new Error(userErrors[0].message);
  return scenario.id;
}
