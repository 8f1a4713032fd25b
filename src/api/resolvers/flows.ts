import type { CaseName } from '../../grid/limit-check.js';
import type { Case } from '../../search/problem.js';
import { refusal } from '../../service/input-checks.js';
import { INTACT } from '../../simulation/simulator.js';
import type { AssessedPlan } from '../../tasks/assessed-plan.js';
import { runTask } from '../../tasks/pool/pool.js';
import type * as Api from '../generated/resolvers.js';
import { isStorable } from '../inputs.js';
import type * as Model from '../models.js';
import { byPosition, type Connection, ELEMENT_PAGES, type PageArguments } from '../paging.js';
import type { RequestContext } from '../request.js';
import { periodsOf, scenarioPosition } from './assessed-plan.js';
import { caseFields, ifConverged, violationFields } from './cases.js';
import { busSelection, corridorSelection, type Selection } from './flow-list.js';
import { type CorridorChange, corridorChanges } from './plan.js';

export async function flowsOf(
  assessed: AssessedPlan,
  which: Required<Case>,
  request: RequestContext,
): Promise<Model.Flows> {
  const flows = await runTask(request.context, 'solve', { assessed, ...which }, request);
  return { ...flows, ...which, assessed };
}

/** The flows of the case that the arguments of a `flows` field name. */
export async function requestedFlows(
  assessed: AssessedPlan,
  args: Api.SolutionFlowsArgs,
  request: RequestContext,
): Promise<Model.Flows> {
  const scenario = scenarioPosition(assessed, args.scenarioId);
  const { kind, contingency } = caseNamed(args);
  const outage = kind === 'CIRCUITS' ? await corridorLost(assessed, scenario, contingency!, request) : INTACT;
  return flowsOf(assessed, { scenario, outage, kind, contingency }, request);
}

function caseNamed({ outage, kind, contingency }: Api.SolutionFlowsArgs): Omit<CaseName, 'scenario'> {
  if (outage != null) {
    if (kind == null && contingency == null) return { kind: 'CIRCUITS', contingency: outage };
    throw refusal('Give outage, or kind and contingency, not both.', 'outage');
  }
  const intact = kind == null || kind === 'INTACT';
  if (intact && contingency != null)
    throw refusal('A contingency needs the kind CIRCUITS, GENERATORS or LISTED.', 'kind');
  if (!intact && contingency == null) throw refusal(`The kind ${kind} needs a contingency.`, 'contingency');
  return { kind: kind ?? 'INTACT', contingency: contingency ?? null };
}

async function changesIn(
  assessed: AssessedPlan,
  scenario: number,
  { load }: RequestContext,
): Promise<(corridor: number) => CorridorChange> {
  return corridorChanges(assessed, (await periodsOf(assessed, load))[scenario], load);
}

/** The position of the corridor with this key, which must have a circuit to lose. */
async function corridorLost(
  assessed: AssessedPlan,
  scenario: number,
  key: string,
  request: RequestContext,
): Promise<number> {
  const corridor = isStorable(key) ? await request.load.corridorByKey.find(assessed.networkId, key) : null;
  if (!corridor) throw refusal(`The network has no corridor ${JSON.stringify(key)}.`, 'outage');
  const { added, retired } = (await changesIn(assessed, scenario, request))(corridor.position);
  if (corridor.circuits + added - retired === 0) {
    throw refusal(
      `The corridor "${key}" has no circuit to lose under this plan${assessed.years.length > 0 ? ' in that year' : ''}.`,
      'outage',
    );
  }
  return corridor.position;
}

export function elements<Flow, Extra = unknown>(
  { networkId }: AssessedPlan,
  flows: Flow[],
  page: PageArguments,
  selection?: Selection<Flow>,
  extra?: (position: number) => Extra,
): Connection<Flow & Extra & { networkId: number; position: number }> {
  const positions = [...flows.keys()].filter((position) => selection?.passes(flows[position]) ?? true);
  if (selection) positions.sort((a, b) => selection.order(flows[a], flows[b]));
  return byPosition(page, ELEMENT_PAGES, positions.length, (start, end) =>
    positions
      .slice(start, end)
      .map((position) => ({ ...flows[position], ...(extra?.(position) as Extra), networkId, position })),
  );
}

export const Flows: Api.FlowsResolvers = {
  ...caseFields,
  ...violationFields,
  lostLoadMw: ifConverged(({ lostLoadMw }: Model.Flows) => lostLoadMw),
  lossesMw: ifConverged(({ lossesMw }: Model.Flows) => lossesMw),
  buses: ({ assessed, buses }, args) => elements(assessed, buses, args, busSelection(args)),
  generators: ({ assessed, generators }, page) => elements(assessed, generators, page),
  links: ({ assessed, links }, page) => elements(assessed, links, page),
  compensators: ({ assessed, compensators }, page) => elements(assessed, compensators, page),
  corridors: async ({ assessed, scenario, corridors }, args, request) =>
    elements(assessed, corridors, args, corridorSelection(args), await changesIn(assessed, scenario, request)),
};

type Element = { networkId: number; position: number };

export const ofBus = {
  bus: ({ networkId, position }: Element, _: unknown, { load }: RequestContext): Promise<Model.Bus> =>
    load.bus.get(networkId, position),
};

export const ofGenerator = {
  generator: ({ networkId, position }: Element, _: unknown, { load }: RequestContext): Promise<Model.Generator> =>
    load.generator.get(networkId, position),
};

export const LinkFlow: Api.LinkFlowResolvers = {
  link: ({ networkId, position }, _, { load }) => load.link.get(networkId, position),
};

export const CompensatorFlow: Api.CompensatorFlowResolvers = {
  compensator: ({ networkId, position }, _, { load }) => load.compensator.get(networkId, position),
};

export const ofCorridor = {
  corridor: ({ networkId, position }: Element, _: unknown, { load }: RequestContext): Promise<Model.Corridor> =>
    load.corridor.get(networkId, position),
};
