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
import { type Work, workOf } from './works.js';

export type Case = Pick<LimitCheckFragment, 'scenario' | 'kind' | 'contingency'>;

export function intactCase(scenario: Scenario): Case {
  return { scenario, kind: 'INTACT', contingency: null };
}

/** A corridor or a bus. */
export interface BusOrCorridor {
  kind: 'corridors' | 'buses';
  key: string;
}

/** A project, new circuits in one corridor, or new shunts at one bus, in one year. */
export interface Addition {
  kind: BusOrCorridor['kind'] | 'projects';
  key: string;
  added: number;
  /** Null in a run without years. */
  year: number | null;
  /** Before discounting. */
  cost: number;
  presentValue: number;
  /** The names of a corridor's ends, or a shunt's size. */
  detail: string;
  works: Work[];
}

type FlowPages = NonNullable<FlowsQuery['solution']>['flows'];
export type BusFlow = FlowPages['buses']['nodes'][number];
export type CorridorFlow = FlowPages['corridors']['nodes'][number];

/** In the network's order. The lists are empty where the power flow has no solution. */
export interface Flows {
  buses: BusFlow[];
  corridors: CorridorFlow[];
  links: FlowPages['links']['nodes'];
}

/** By year. Within one: projects, circuits and then shunts, the dearest first. */
export async function fetchAdditions(id: string): Promise<Addition[]> {
  const solution = required((await request(AdditionsDocument, { id })).solution, `solution ${id}`);
  const circuits = solution.circuits.map(({ corridor: { key, fromBus, toBus }, ...built }): Addition => {
    const detail = fromBus.name && toBus.name ? `${fromBus.name} – ${toBus.name}` : '';
    const work: Work = { action: 'ADD', kind: 'corridors', key, count: built.added };
    return { kind: 'corridors', key, detail, works: [work], ...built };
  });
  const shunts = solution.shunts.map(({ bus: { key, name, shuntMvar }, ...built }): Addition => {
    const work: Work = { action: 'SHUNT', kind: 'buses', key, count: built.added, mvar: shuntMvar };
    return { kind: 'buses', key, detail: `${name ? `${name}, ` : ''}${shuntMvar} Mvar each`, works: [work], ...built };
  });
  const projects = solution.projects.map(({ project, ...built }): Addition => {
    return { kind: 'projects', added: 1, detail: '', works: project.works.map(workOf), ...built };
  });
  return [projects, circuits, shunts]
    .flatMap((additions) => additions.sort((a, b) => b.cost - a.cost))
    .sort((a, b) => (a.year ?? 0) - (b.year ?? 0));
}

export async function fetchFlows(id: string, { scenario, kind, contingency }: Case): Promise<Flows> {
  const read = async (cursors: Partial<FlowsQueryVariables>): Promise<FlowPages> => {
    const { solution } = await request(FlowsDocument, { id, scenarioId: scenario.id, kind, contingency, ...cursors });
    return required(solution, `solution ${id}`).flows;
  };
  // Each request solves the case, so the first pages of all lists share one.
  const first = await read({});
  return {
    buses: await allNodes(async (after) => (after ? await read({ busesAfter: after }) : first).buses),
    corridors: await allNodes(async (after) => (after ? await read({ corridorsAfter: after }) : first).corridors),
    links: await allNodes(async (after) => (after ? await read({ linksAfter: after }) : first).links),
  };
}

export async function fetchExportPath(id: string, format: ExportFormat, scenarioId: string): Promise<string> {
  const { solution } = await request(ExportPathDocument, { id, format, scenarioId });
  return required(solution, `solution ${id}`).exportPath;
}
