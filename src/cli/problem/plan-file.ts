import { z } from 'zod';
import { InputError } from '../../grid/fault.js';
import { type Network, positionsByKey } from '../../grid/network.js';
import { type Additions, planOf } from '../../grid/additions.js';
import { deriveScenario, makeScenario, type Scenario } from '../../grid/scenario.js';
import { printWarnings } from '../input.js';
import { checkShape, isPrintedResult, nameSchema, readJsonFile } from './json-file.js';

const WANTED = 'a plan in JSON, such as {"circuits": [{"key": "1-5", "added": 1}], "shunts": []}';

const year = z.null('cannot be used: a plan has no years, and all of it is in service in every scenario.').optional();
const additions = z.array(z.object({ key: nameSchema, added: z.number(), year })).nullish();
const plan = z.object({
  circuits: additions,
  shunts: additions,
  projects: z.array(z.unknown()).max(0, 'cannot be used: a plan holds only circuits and shunts.').nullish(),
});
const result = z.object({
  best: plan.nullable(),
  dispatch: z.array(z.object({ scenario: nameSchema, generator: nameSchema, pgMw: z.number() })).nullish(),
});

export interface PlanFile {
  additions: Additions;
  /** The outputs that the plan relies on, where EXACT redispatched. */
  dispatch: { scenario: string; generator: string; pgMw: number }[];
}

/** The plan in a JSON file, either alone or in a result of `optimize --json`. Throws unless the network allows it. */
export async function readPlanFile(path: string, network: Network): Promise<PlanFile> {
  const json = await readJsonFile(path, WANTED);
  const { best, dispatch } = isPrintedResult(json)
    ? checkShape(path, json, result)
    : { best: checkShape(path, json, plan), dispatch: null };
  if (!best) throw new Error(`${path} is the result of a run that has no plan.`);
  if (!best.circuits && !best.shunts && !best.projects) throw new Error(`${path} must hold ${WANTED}.`);
  // A misspelt "shunts" would leave them out of the plan.
  const strays = isPrintedResult(json) ? [] : Object.entries(json).filter(([name]) => !(name in plan.shape));
  const stray = strays.find(([, value]) => Array.isArray(value) && value.some((entry) => entry?.added !== undefined));
  if (stray) throw new Error(`${path}: There is no field ${stray[0]}. A plan has circuits and shunts.`);

  const [circuits, shunts] = [best.circuits, best.shunts].map((list) =>
    (list ?? []).map(({ key, added }) => ({ key, added })),
  );
  planOf(network, { circuits, shunts });
  return { additions: { circuits, shunts }, dispatch: dispatch ?? [] };
}

/** The scenarios under a plan's own dispatch. It warns of those that the plan has none for. */
export function withPlanDispatch(network: Network, scenarios: Scenario[], dispatch: PlanFile['dispatch']): Scenario[] {
  if (dispatch.length === 0) return scenarios;
  const positions = positionsByKey(network.generators);
  return scenarios.map((scenario) => {
    const { name } = scenario;
    const generators = dispatch
      .filter((output) => output.scenario === name)
      .map(({ generator, pgMw }) => {
        const position = positions.get(generator);
        if (position !== undefined) return { position, pgMw };
        throw new InputError([{ message: `The network has no generator "${generator}".`, field: ['dispatch'] }]);
      });
    if (generators.length > 0) return deriveScenario(network, scenario, makeScenario({ name, generators }));
    printWarnings([{ message: `The plan relies on redispatch, but has none for ${name}, which keeps its schedule.` }]);
    return scenario;
  });
}
