import { z } from 'zod';
import { counted } from '../../formats/words.js';
import { InputError } from '../../grid/fault.js';
import { type Network, positionsByKey } from '../../grid/network.js';
import { type AdditionsInput, planOf } from '../../grid/additions.js';
import type { Plan } from '../../grid/plan.js';
import { deriveScenario, makeScenario, type Scenario } from '../../grid/scenario.js';
import { yearsOf } from '../../grid/years.js';
import { printWarnings } from '../input.js';
import { checkShape, isPrintedResult, nameSchema, readJsonFile } from './json-file.js';
import type { Note } from './years.js';

const WANTED = 'a plan in JSON, such as {"circuits": [{"key": "1-5", "added": 1}], "shunts": []}';

const entry = z.object({ key: nameSchema, added: z.number(), year: z.number().nullish() });
const plan = z.object({
  circuits: z.array(entry).nullish(),
  shunts: z.array(entry).nullish(),
  projects: z.array(entry.extend({ added: z.number().nullish() })).nullish(),
});
const result = z.object({
  best: plan.nullable(),
  dispatch: z.array(z.object({ scenario: nameSchema, generator: nameSchema, pgMw: z.number() })).nullish(),
});

export interface PlanFile {
  additions: AdditionsInput;
  /** In the years of the chosen scenarios, and what that changes of it. */
  plan: Plan;
  notes: Note[];
  /** The outputs that the plan relies on, where EXACT redispatched. */
  dispatch: { scenario: string; generator: string; pgMw: number }[];
}

/** The plan in a JSON file, either alone or in a result of `optimize --json`. Throws unless the network allows it. */
export async function readPlanFile(
  path: string,
  { network, scenarios }: { network: Network; scenarios: readonly Scenario[] },
  chosen: readonly Scenario[],
): Promise<PlanFile> {
  const json = await readJsonFile(path, WANTED);
  const { best, dispatch } = isPrintedResult(json)
    ? checkShape(path, json, result)
    : { best: checkShape(path, json, plan), dispatch: null };
  if (!best) throw new Error(`${path} is the result of a run that has no plan.`);
  if (!best.circuits && !best.shunts && !best.projects) throw new Error(`${path} must hold ${WANTED}.`);
  // A misspelt "shunts" would leave them out of the plan.
  const strays = isPrintedResult(json) ? [] : Object.entries(json).filter(([name]) => !(name in plan.shape));
  const stray = strays.find(
    ([, value]) => Array.isArray(value) && value.some((one) => (one?.added ?? one?.key) !== undefined),
  );
  if (stray) throw new Error(`${path}: There is no field ${stray[0]}. A plan has circuits, shunts and projects.`);

  const years = yearsOf(chosen);
  const inYears = planOf(network, best, years, yearsOf(scenarios));
  return { additions: best, plan: inYears, notes: notesOnYears(best, years), dispatch: dispatch ?? [] };
}

function notesOnYears(additions: AdditionsInput, years: readonly number[]): Note[] {
  const named = Object.values(additions).flatMap((list) => list?.flatMap(({ year }) => year ?? []) ?? []);
  if (named.length === 0) return [];
  if (years.length === 0) return [{ message: 'The scenarios have no year, so all of the plan is in service in them.' }];
  const [first, last] = [years[0], years.at(-1)!];
  const later = named.filter((year) => year > last).length;
  const moved = named.some((year) => year < last && !years.includes(year));
  const messages = [
    later > 0 && `What the plan builds after ${last} is left out: ${counted(later, 'entry', 'entries')}.`,
    moved && `What the plan builds in a year without a scenario counts in the next. Costs are as of ${first}.`,
  ];
  return messages.flatMap((message) => (message ? { message } : []));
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
