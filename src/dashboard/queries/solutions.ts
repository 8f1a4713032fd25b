import {
  AdditionsDocument,
  type ExportFormat,
  ExportPathDocument,
  FlowsDocument,
  type FlowsQuery,
  type FlowsQueryVariables,
  type LimitCheckFragment,
} from '../generated/operations.js';
import { allNodes, request, required } from './client.js';
import type { Scenario } from './runs.js';

export type Case = Pick<LimitCheckFragment, 'scenario' | 'kind' | 'contingency'>;

export function intactCase(scenario: Scenario): Case {
  return { scenario, kind: 'INTACT', contingency: null };
}

/** A corridor or a bus. */
export interface BusOrCorridor {
  kind: 'corridors' | 'buses';
  key: string;
}

/** New circuits in one corridor, or new shunts at one bus. */
export interface Addition extends BusOrCorridor {
  added: number;
  cost: number;
  /** The names of a corridor's ends, or a shunt's size. */
  detail: string;
}

type FlowPages = NonNullable<FlowsQuery['solution']>['flows'];
export type BusFlow = FlowPages['buses']['nodes'][number];
export type CorridorFlow = FlowPages['corridors']['nodes'][number];

/** In the network's order. Both lists are empty where the power flow has no solution. */
export interface Flows {
  buses: BusFlow[];
  corridors: CorridorFlow[];
}

/** Circuits, then shunts, the dearest first. */
export async function fetchAdditions(id: string): Promise<Addition[]> {
  const solution = required((await request(AdditionsDocument, { id })).solution, `solution ${id}`);
  const circuits = solution.circuits.map(({ corridor: { key, fromBus, toBus }, ...built }): Addition => {
    const detail = fromBus.name && toBus.name ? `${fromBus.name} – ${toBus.name}` : '';
    return { kind: 'corridors', key, detail, ...built };
  });
  const shunts = solution.shunts.map(({ bus: { key, name, shuntMvar }, ...built }): Addition => {
    return { kind: 'buses', key, detail: `${name ? `${name}, ` : ''}${shuntMvar} Mvar each`, ...built };
  });
  return [circuits, shunts].flatMap((additions) => additions.sort((a, b) => b.cost - a.cost));
}

export async function fetchFlows(id: string, { scenario, kind, contingency }: Case): Promise<Flows> {
  const read = async (cursors: Pick<FlowsQueryVariables, 'busesAfter' | 'corridorsAfter'>): Promise<FlowPages> => {
    const { solution } = await request(FlowsDocument, { id, scenarioId: scenario.id, kind, contingency, ...cursors });
    return required(solution, `solution ${id}`).flows;
  };
  // Each request solves the case, so the first pages of both lists share one.
  const first = await read({});
  return {
    buses: await allNodes(async (after) => (after ? await read({ busesAfter: after }) : first).buses),
    corridors: await allNodes(async (after) => (after ? await read({ corridorsAfter: after }) : first).corridors),
  };
}

export async function fetchExportPath(id: string, format: ExportFormat, scenarioId: string): Promise<string> {
  const { solution } = await request(ExportPathDocument, { id, format, scenarioId });
  return required(solution, `solution ${id}`).exportPath;
}
