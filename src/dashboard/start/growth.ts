import { ScenarioCreateDocument } from '../generated/operations.js';
import { request } from '../queries/client.js';
import type { Scenario } from '../queries/runs.js';

export interface Growth {
  percent: number;
  /** The parent's by default. */
  year?: number;
}

/** What the form's fields of growth hold. Null if they are blank. */
export function readGrowth(fields: FormData): Growth | null {
  const percent = Number(fields.get('growth'));
  const year = fields.get('growthYear') ? Number(fields.get('growthYear')) : undefined;
  return percent || year !== undefined ? { percent, year } : null;
}

/** A new scenario in which demand and generation have grown alike. A case as it stands rarely needs a plan. */
export async function createGrowthScenario(
  networkId: string,
  parent: Scenario,
  { percent, year }: Growth,
): Promise<Scenario> {
  const scale = 1 + percent / 100;
  const name = [parent.name, percent && `${percent > 0 ? '+' : ''}${percent}%`, year && `in ${year}`]
    .filter(Boolean)
    .join(' ');
  const input = { networkId, parentId: parent.id, name, year, demandScale: scale, generationScale: scale };
  const { scenario, userErrors } = (await request(ScenarioCreateDocument, { input })).scenarioCreate;
  if (!scenario) throw new Error(userErrors[0].message);
  return scenario;
}
