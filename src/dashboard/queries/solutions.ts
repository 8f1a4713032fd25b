import {
  type ExportFormat,
  ExportPathDocument,
  FlowsDocument,
  type FlowPagesFragment,
  type FlowsQueryVariables,
  type LimitCheckFragment,
  PlanDocument,
  type PlanInput,
  type ReportFormat,
  ReportPathDocument,
} from '../generated/operations.js';
import { allNodes, request, required } from './client.js';
import type { Scenario, Score } from './runs.js';
import { type Subject, whatIfIn } from './subject.js';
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

type FlowPages = FlowPagesFragment;
export type BusFlow = FlowPages['buses']['nodes'][number];
export type CorridorFlow = FlowPages['corridors']['nodes'][number];

/** In the network's order. The lists are empty where the power flow has no solution. */
export interface Flows {
  buses: BusFlow[];
  corridors: CorridorFlow[];
  links: FlowPages['links']['nodes'];
}

/** A plan's figures and its additions, read together so that they cannot be of two plans. */
export interface Plan extends Score {
  /** Of a stored solution. */
  sequence?: number;
  additions: Addition[];
}

export async function fetchPlan(subject: Subject): Promise<Plan> {
  const answer = await request(PlanDocument, subject);
  const solution = answer.solution ?? whatIfIn(answer);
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
  return { ...solution, additions: inOrder([...projects, ...circuits, ...shunts]) };
}

const LISTS = { projects: 'projects', corridors: 'circuits', buses: 'shunts' } as const;

/** By year. Within one: projects, circuits and then shunts, the dearest first. */
export function inOrder(additions: Addition[]): Addition[] {
  const rank = ({ kind }: Addition): number => Object.keys(LISTS).indexOf(kind);
  return additions.toSorted(
    (a, b) => (a.year ?? 0) - (b.year ?? 0) || rank(a) - rank(b) || b.cost - a.cost || a.key.localeCompare(b.key),
  );
}

/** As much of an addition as it takes to ask for it. */
export type Wanted = Pick<Addition, 'kind' | 'key' | 'added' | 'year'>;

/** Those of one place and year add up. */
export function planInputOf(wanted: Wanted[]): PlanInput {
  const plan: Record<(typeof LISTS)[Wanted['kind']], Omit<Wanted, 'kind'>[]> = {
    projects: [],
    circuits: [],
    shunts: [],
  };
  for (const { kind, key, added, year } of wanted) {
    const same = plan[LISTS[kind]].find((one) => one.key === key && one.year === year);
    if (same) same.added += added;
    else plan[LISTS[kind]].push({ key, added, year });
  }
  return plan;
}

export async function fetchFlows(subject: Subject, { scenario, kind, contingency }: Case): Promise<Flows> {
  const read = async (cursors: Partial<FlowsQueryVariables>): Promise<FlowPages> => {
    const answer = await request(FlowsDocument, { ...subject, scenarioId: scenario.id, kind, contingency, ...cursors });
    return (answer.solution ?? whatIfIn(answer)).flows;
  };
  // Each request solves the case, so the first pages of all lists share one.
  const first = await read({});
  return {
    buses: await allNodes(async (after) => (after ? await read({ busesAfter: after }) : first).buses),
    corridors: await allNodes(async (after) => (after ? await read({ corridorsAfter: after }) : first).corridors),
    links: await allNodes(async (after) => (after ? await read({ linksAfter: after }) : first).links),
  };
}

export async function fetchReportPath(id: string, format: ReportFormat): Promise<string> {
  return required((await request(ReportPathDocument, { id, format })).solution, `solution ${id}`).reportPath;
}

export async function fetchExportPath(id: string, format: ExportFormat, scenarioId: string): Promise<string> {
  const { solution } = await request(ExportPathDocument, { id, format, scenarioId });
  return required(solution, `solution ${id}`).exportPath;
}
