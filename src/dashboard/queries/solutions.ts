import { allNodes, type Connection, type Operation, PAGE_INFO, request } from './client.js';
import type { Named } from './runs.js';

export interface Element {
  key: string;
}

export interface Case {
  scenario: Named;
  kind: 'INTACT' | 'CIRCUITS' | 'GENERATORS' | 'LISTED';
  contingency: string | null;
}

export function intact(scenario: Named): Case {
  return { scenario, kind: 'INTACT', contingency: null };
}

/** A corridor or a bus. */
export interface Place {
  kind: 'corridors' | 'buses';
  key: string;
}

/** New circuits in one corridor, or new shunts at one bus. */
export interface Addition extends Place {
  added: number;
  cost: number;
  /** The names of a corridor's ends, or a shunt's size. */
  detail: string;
}

export interface BusFlow {
  energized: boolean;
  vmPu: number;
  pgMw: number;
  voltageDepressionPu: number;
  voltageExcessPu: number;
  unservedMw: number;
}

export interface CorridorFlow {
  circuits: number;
  flowMva: number;
  capacityMva: number | null;
  loading: number | null;
  overloadMva: number;
}

/** In the network's order. Both lists are empty where the power flow has no solution. */
export interface Flows {
  buses: BusFlow[];
  corridors: CorridorFlow[];
}

type End = { name: string | null };
type Built = { added: number; cost: number };

export const PLAN: Operation<{
  solution: {
    circuits: (Built & { corridor: Element & { fromBus: End; toBus: End } })[];
    shunts: (Built & { bus: Element & End & { shuntMvar: number } })[];
  };
}> = `
  query ($id: ID!) {
    solution(id: $id) {
      circuits { added cost corridor { key fromBus { name } toBus { name } } }
      shunts { added cost bus { key name shuntMvar } }
    }
  }`;

/** Circuits, then shunts, the dearest first. */
export async function loadPlan(id: string): Promise<Addition[]> {
  const { solution } = await request(PLAN, { id });
  const circuits = solution.circuits.map(({ corridor: { key, fromBus, toBus }, ...built }): Addition => {
    const detail = fromBus.name && toBus.name ? `${fromBus.name} – ${toBus.name}` : '';
    return { kind: 'corridors', key, detail, ...built };
  });
  const shunts = solution.shunts.map(({ bus: { key, name, shuntMvar }, ...built }): Addition => {
    return { kind: 'buses', key, detail: `${name ? `${name}, ` : ''}${shuntMvar} Mvar each`, ...built };
  });
  return [circuits, shunts].flatMap((additions) => additions.sort((a, b) => b.cost - a.cost));
}

export const FLOWS: Operation<{ solution: { flows: { [Kind in keyof Flows]: Connection<Flows[Kind][0]> } } }> = `
  query ($id: ID!, $scenarioId: ID, $kind: CaseKind, $contingency: String, $busesAfter: String, $corridorsAfter: String) {
    solution(id: $id) {
      flows(scenarioId: $scenarioId, kind: $kind, contingency: $contingency) {
        buses(first: 5000, after: $busesAfter) {
          nodes { energized vmPu pgMw voltageDepressionPu voltageExcessPu unservedMw } ${PAGE_INFO}
        }
        corridors(first: 5000, after: $corridorsAfter) {
          nodes { circuits flowMva capacityMva loading overloadMva } ${PAGE_INFO}
        }
      }
    }
  }`;

export async function loadFlows(id: string, { scenario, kind, contingency }: Case): Promise<Flows> {
  const read = async (cursors: object): Promise<NonNullable<(typeof FLOWS)['result']>['solution']['flows']> =>
    (await request(FLOWS, { id, scenarioId: scenario.id, kind, contingency, ...cursors })).solution.flows;
  // Each request solves the case, so the first pages of both lists share one.
  const first = await read({});
  return {
    buses: await allNodes(async (after) => (after ? await read({ busesAfter: after }) : first).buses),
    corridors: await allNodes(async (after) => (after ? await read({ corridorsAfter: after }) : first).corridors),
  };
}

export const EXPORT_PATH: Operation<{ solution: { exportPath: string } }> = `
  query ($id: ID!, $format: ExportFormat!, $scenarioId: ID) {
    solution(id: $id) { exportPath(format: $format, scenarioId: $scenarioId) }
  }`;
