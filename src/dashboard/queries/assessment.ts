import {
  AssessmentDocument,
  type AssessmentQuery,
  type CaseOrder,
  CasesDocument,
  type CasesQuery,
  type LimitCheckFragment,
  OutagedElementsDocument,
  ReasonsAndWarningsDocument,
  type ReasonsAndWarningsQuery,
} from '../generated/operations.js';
import { type Connection, request, required } from './client.js';
import type { Grid } from './networks.js';
import type { Addition, Case, BusOrCorridor } from './solutions.js';

type AssessedRun = NonNullable<AssessmentQuery['run']>;

export type LimitCheck = LimitCheckFragment;
export type UnmendableCase = AssessedRun['unmendableCases']['nodes'][number];
export type Assessment = NonNullable<AssessedRun['best']>['assessment'] & Pick<AssessedRun, 'unmendableCases'>;
export type CaseRow = NonNullable<CasesQuery['solution']>['assessment']['cases']['nodes'][number];
export type ReasonsAndWarnings = NonNullable<ReasonsAndWarningsQuery['solution']>['assessment'];
export type Reason = ReasonsAndWarnings['reasons'][number];

/** The assessment of a run's best plan, and the cases that its search gave up. */
export async function fetchAssessment(id: string): Promise<Assessment> {
  const { best, unmendableCases } = required((await request(AssessmentDocument, { id })).run, `run ${id}`);
  return { ...required(best, `plan in run ${id}`).assessment, unmendableCases };
}

/** One page of a solution's cases. */
export async function fetchCases(id: string, orderBy: CaseOrder, after?: string): Promise<Connection<CaseRow>> {
  const { solution } = await request(CasesDocument, { id, orderBy, after });
  return required(solution, `solution ${id}`).assessment.cases;
}

export async function fetchReasonsAndWarnings(id: string): Promise<ReasonsAndWarnings> {
  const { solution } = await request(ReasonsAndWarningsDocument, { id });
  return required(solution, `solution ${id}`).assessment;
}

export function reasonFor(reasons: Reason[], { kind, key, year }: Addition): Reason | undefined {
  const field = ({ projects: 'project', corridors: 'corridor', buses: 'bus' } as const)[kind];
  return reasons.find((reason) => reason[field]?.key === key && reason.year === year);
}

export interface OutagedElement {
  kind: keyof Grid;
  key: string;
  what: 'circuit' | 'unit' | 'bus' | 'link';
}

/** What a case loses, and where. A unit is at its bus. */
export async function fetchOutagedElements(
  networkId: string,
  { kind, contingency: key }: Case,
): Promise<OutagedElement[]> {
  if (key === null) return [];
  if (kind === 'CIRCUITS') return [{ kind: 'corridors', key, what: 'circuit' }];
  const { network } = await request(OutagedElementsDocument, { id: networkId, key });
  const { generator, contingency } = required(network, `network ${networkId}`);
  const { corridors, generators, buses, links } =
    kind === 'LISTED'
      ? required(contingency, `contingency ${key}`)
      : { corridors: [], generators: [required(generator, `unit ${key}`)], buses: [], links: [] };
  return [
    ...corridors.map(({ key }): OutagedElement => ({ kind: 'corridors', key, what: 'circuit' })),
    ...generators.map(({ bus: { key } }): OutagedElement => ({ kind: 'buses', key, what: 'unit' })),
    ...buses.map(({ key }): OutagedElement => ({ kind: 'buses', key, what: 'bus' })),
    ...links.map(({ key }): OutagedElement => ({ kind: 'links', key, what: 'link' })),
  ];
}

export function busOrCorridorOf({
  corridor,
  bus,
}: Partial<Pick<LimitCheck, 'corridor' | 'bus'>>): BusOrCorridor | null {
  if (corridor) return { kind: 'corridors', key: corridor.key };
  return bus ? { kind: 'buses', key: bus.key } : null;
}
