import { ScenarioCreateDocument } from '../generated/operations.js';
import { request } from '../queries/client.js';
import type { Scenario } from '../queries/runs.js';

/** The id of a new scenario in which demand and generation have grown alike. A case as it stands rarely needs a plan. */
export async function createGrowthScenario(
  networkId: string,
  parent: Scenario,
  growthPercent: number,
): Promise<string> {
  const scale = 1 + growthPercent / 100;
  const name = `${parent.name} ${growthPercent > 0 ? '+' : ''}${growthPercent}%`;
  const input = { networkId, parentId: parent.id, name, demandScale: scale, generationScale: scale };
  const { scenario, userErrors } = (await request(ScenarioCreateDocument, { input })).scenarioCreate;
  if (!scenario) throw new Error(userErrors[0].message);
  return scenario.id;
}
