import { type Connection, type Operation, PAGE_INFO, request } from './client.js';
import type { Case, Element, Place } from './solutions.js';

/** Something that concerns a corridor, a bus or neither. */
export interface Located {
  corridor: Element | null;
  bus: Element | null;
}

export interface LimitCheck extends Case, Located {
  limit: string;
  summary: string;
}

export interface Unmendable extends LimitCheck {
  reason: 'NO_CANDIDATE' | 'NOT_ENOUGH' | 'CONFLICT';
}

export interface Findings {
  cases: { totalCount: number };
  violated: { totalCount: number; nodes: { worstLimit: LimitCheck | null }[] };
  bindingCase: Case;
  overloads: (Case & { corridor: Element; loading: number })[];
  busViolations: (Case & { bus: Element; vmPu: number; voltageExcessPu: number; unservedMw: number })[];
  margins: LimitCheck[];
  suggestedWaivers: string[] | null;
}

export interface CaseRow extends Case {
  feasible: boolean;
  waived: boolean;
  maxLoading: number | null;
  minVmPu: number | null;
  lostLoadMw: number | null;
  worstLimit: LimitCheck | null;
}

export interface Review {
  reasons: (Located & { need: LimitCheck | null })[];
  warnings: { kind: 'REFERENCE_BEYOND_LIMITS' | 'RADIAL_BACKUP' | 'MOSTLY_UNRATED' | 'FAILS_IN_AC'; message: string }[];
}

const CASE = 'scenario { id name } kind contingency';
const CHECK = `${CASE} limit corridor { key } bus { key } summary`;

export const FINDINGS: Operation<{
  run: { unmendableCases: { totalCount: number; nodes: Unmendable[] }; best: { assessment: Findings } };
}> = `
  query ($id: ID!) {
    run(id: $id) {
      unmendableCases { totalCount nodes { ${CHECK} reason } }
      best {
        assessment {
          cases { totalCount }
          violated: cases(first: 200, orderBy: WORST, filter: { violated: true, waived: false }) {
            totalCount nodes { worstLimit { ${CHECK} } }
          }
          bindingCase { ${CASE} }
          overloads(first: 20) { corridor { key } loading ${CASE} }
          busViolations(first: 20) { bus { key } vmPu voltageExcessPu unservedMw ${CASE} }
          margins { ${CHECK} }
          suggestedWaivers
        }
      }
    }
  }`;

export const CASES: Operation<{ solution: { assessment: { cases: Connection<CaseRow> } } }> = `
  query ($id: ID!, $orderBy: CaseOrder, $after: String) {
    solution(id: $id) {
      assessment {
        cases(first: 10, after: $after, orderBy: $orderBy) {
          nodes { ${CASE} feasible waived maxLoading minVmPu lostLoadMw worstLimit { ${CHECK} } } ${PAGE_INFO}
        }
      }
    }
  }`;

export const REVIEW: Operation<{ solution: { assessment: Review } }> = `
  query ($id: ID!) {
    solution(id: $id) {
      assessment { warnings { kind message } reasons { corridor { key } bus { key } need { ${CHECK} } } }
    }
  }`;

type Unit = { bus: Element };

export const LOST: Operation<{
  network: {
    generator: Unit | null;
    contingency: { corridors: Element[]; generators: Unit[]; buses: Element[] } | null;
  };
}> = `
  query ($id: ID!, $key: String!) {
    network(id: $id) {
      generator(key: $key) { bus { key } }
      contingency(key: $key) { corridors { key } generators { bus { key } } buses { key } }
    }
  }`;

export interface Loss extends Place {
  what: 'circuit' | 'unit' | 'bus';
}

/** What a case loses, and where. A unit is at its bus. */
export async function loadLost(networkId: string, { kind, contingency: key }: Case): Promise<Loss[]> {
  if (key === null) return [];
  if (kind === 'CIRCUITS') return [{ kind: 'corridors', key, what: 'circuit' }];
  const { generator, contingency } = (await request(LOST, { id: networkId, key })).network;
  const { corridors, generators, buses } =
    kind === 'LISTED' ? contingency! : { corridors: [], generators: [generator!], buses: [] };
  return [
    ...corridors.map(({ key }): Loss => ({ kind: 'corridors', key, what: 'circuit' })),
    ...generators.map(({ bus: { key } }): Loss => ({ kind: 'buses', key, what: 'unit' })),
    ...buses.map(({ key }): Loss => ({ kind: 'buses', key, what: 'bus' })),
  ];
}

export function placeIn({ corridor, bus }: Partial<Located>): Place | null {
  if (corridor) return { kind: 'corridors', key: corridor.key };
  return bus ? { kind: 'buses', key: bus.key } : null;
}
