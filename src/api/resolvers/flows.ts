import { refusal } from '../../runs/lookup.js';
import { runTask } from '../../runs/tasks/pool.js';
import type { Question } from '../../runs/tasks/question.js';
import type { Case } from '../../search/problem.js';
import { INTACT } from '../../simulation/simulator.js';
import { planCharacter, planVariables } from '../../store/plan-code.js';
import type * as Api from '../generated/resolvers.js';
import { isStorable } from '../inputs.js';
import type * as Model from '../models.js';
import { byPosition, type Connection, ELEMENT_PAGES, type PageArguments } from '../paging.js';
import type { RequestContext } from '../request.js';
import { caseFields, ifConverged, violationFields } from './cases.js';
import { scenarioPosition } from './question.js';

export async function flowsOf(question: Question, which: Case, request: RequestContext): Promise<Model.Flows> {
  const flows = await runTask(request.context, 'solve', { question, ...which }, request.signal);
  return { ...flows, ...which, question };
}

/** The flows of the case that the arguments of a `flows` field name. */
export async function flowsAsked(
  question: Question,
  { scenarioId, outage: key }: Api.SolutionFlowsArgs,
  request: RequestContext,
): Promise<Model.Flows> {
  const scenario = scenarioPosition(question, scenarioId);
  if (key == null) return flowsOf(question, { scenario, outage: INTACT }, request);
  const corridor = isStorable(key) ? await request.load.corridorByKey.find(question.networkId, key) : null;
  if (!corridor) throw refusal(`The network has no corridor ${JSON.stringify(key)}.`, 'outage');
  if (corridor.circuits === 0 && !question.plan.includes(planCharacter(corridor.position))) {
    throw refusal(`The corridor "${key}" has no circuit to lose under this plan.`, 'outage');
  }
  return flowsOf(question, { scenario, outage: corridor.position }, request);
}

function elements<Flow, Extra = unknown>(
  { networkId }: Question,
  flows: Flow[],
  page: PageArguments,
  extra?: (position: number) => Extra,
): Connection<Flow & Extra & { networkId: number; position: number }> {
  return byPosition(page, ELEMENT_PAGES, flows.length, (start, end) =>
    flows
      .slice(start, end)
      .map((flow, k) => ({ ...flow, ...(extra?.(start + k) as Extra), networkId, position: start + k })),
  );
}

export const Flows: Api.FlowsResolvers = {
  ...caseFields,
  ...violationFields,
  lossesMw: ifConverged(({ lossesMw }: Model.Flows) => lossesMw),
  buses: ({ question, buses }, page) => elements(question, buses, page),
  generators: ({ question, generators }, page) => elements(question, generators, page),
  corridors({ question, corridors }, page) {
    const added = planVariables(question.plan);
    return elements(question, corridors, page, (position) => ({ added: added.get(position) ?? 0 }));
  },
};

export const BusFlow: Api.BusFlowResolvers = {
  bus: ({ networkId, position }, _, { load }) => load.bus.get(networkId, position),
};

export const GeneratorFlow: Api.GeneratorFlowResolvers = {
  generator: ({ networkId, position }, _, { load }) => load.generator.get(networkId, position),
};

export const CorridorFlow: Api.CorridorFlowResolvers = {
  corridor: ({ networkId, position }, _, { load }) => load.corridor.get(networkId, position),
};
