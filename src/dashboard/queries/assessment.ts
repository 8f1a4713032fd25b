import type { Grid } from '../../drawing/grid-drawing.js';
import {
  type CaseOrder,
  CasesDocument,
  type CasesFragment,
  FindingsDocument,
  type FindingsFragment,
  type LimitCheckFragment,
  OutagedElementsDocument,
  PricesDocument,
  type PricesFragment,
  ReviewDocument,
  type ReviewFragment,
} from '../generated/operations.js';
import { allNodes, type Connection, request, required } from './client.js';
import type { Addition, Case, BusOrCorridor } from './solutions.js';
import { assessmentIn, type Subject } from './subject.js';

export type LimitCheck = LimitCheckFragment;
export type Findings = FindingsFragment;
export type CaseRow = CasesFragment['cases']['nodes'][number];
export type Review = ReviewFragment;

type Operation = NonNullable<PricesFragment['operation']>;
export type Prices = Omit<Operation, 'buses'> & { buses: Operation['buses']['nodes'] };

export async function fetchFindings(subject: Subject): Promise<Findings> {
  return assessmentIn(await request(FindingsDocument, subject));
}

/** One page of a plan's cases. */
export async function fetchCases(subject: Subject, orderBy: CaseOrder, after?: string): Promise<Connection<CaseRow>> {
  return assessmentIn(await request(CasesDocument, { ...subject, orderBy, after })).cases;
}

export async function fetchReview(subject: Subject, economic: boolean): Promise<Review> {
  return assessmentIn(await request(ReviewDocument, { ...subject, economic }));
}

export async function fetchPrices(subject: Subject, scenarioId: string): Promise<Prices> {
  const read = async (after: string | null): Promise<Operation> =>
    required(assessmentIn(await request(PricesDocument, { ...subject, scenarioId, after })).operation, 'dispatch');
  const first = await read(null);
  return { ...first, buses: await allNodes(async (after) => (after ? await read(after) : first).buses) };
}

/** The reason, or the benefit, of an addition. */
export function entryFor<Entry extends Omit<Review['reasons'][number], 'need' | 'needYear'>>(
  entries: Entry[] | undefined,
  { kind, key, year }: Addition,
): Entry | undefined {
  const field = ({ projects: 'project', corridors: 'corridor', buses: 'bus' } as const)[kind];
  return entries?.find((entry) => entry[field]?.key === key && entry.year === year);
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
