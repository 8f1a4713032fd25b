import type { Network } from './network.js';

/** What one step of a decision puts in service: a circuit in a corridor, or Mvar of shunt at a bus. */
export type Effect = { corridor: number } | { bus: number; mvar: number };

/** Something that a plan may build, from 0 to `most` times. */
export interface Decision {
  kind: DecisionKind;
  /** The identifier in the user's data. */
  key: string;
  /** Of one. */
  cost: number;
  most: number;
  /** Where it is in the grid. */
  buses: number[];
  effect: Effect;
}

interface KindOfDecision {
  /** The list that holds it in a plan by name, and the network's list that has an element for each such decision. */
  list: 'circuits' | 'shunts';
  elements: 'corridors' | 'buses';
  /** For one of those elements, and for a line of a build list. */
  noun: string;
  label: string;
  decisions(network: Network): Omit<Decision, 'kind'>[];
}

/** A plan holds the decisions in this order. Stored plans and users' simulators rely on it, so only append. */
export const DECISION_KINDS = {
  CIRCUIT: {
    list: 'circuits',
    elements: 'corridors',
    noun: 'corridor',
    label: 'Circuits in',
    decisions: ({ corridors }) =>
      corridors.map(({ key, cost, maxAdd, fromBus, toBus }, corridor) => ({
        key,
        cost,
        most: maxAdd,
        buses: [fromBus, toBus],
        effect: { corridor },
      })),
  },
  SHUNT: {
    list: 'shunts',
    elements: 'buses',
    noun: 'bus',
    label: 'Shunts at',
    decisions: ({ buses }) =>
      buses.map(({ key, shuntCost, shuntMaxAdd, shuntMvar }, bus) => ({
        key,
        cost: shuntCost,
        most: shuntMaxAdd,
        buses: [bus],
        effect: { bus, mvar: shuntMvar },
      })),
  },
} as const satisfies Record<string, KindOfDecision>;

export type DecisionKind = keyof typeof DECISION_KINDS;
export const KINDS_IN_ORDER = Object.keys(DECISION_KINDS) as DecisionKind[];

/** A network's decisions. A plan has a number for each, at the same position, which is the decision's variable. */
export function decisionsOf(network: Network): Decision[] {
  return KINDS_IN_ORDER.flatMap((kind) => DECISION_KINDS[kind].decisions(network).map((one) => ({ kind, ...one })));
}

/** A network's lists, or only their lengths. */
export type ElementCounts = Record<KindOfDecision['elements'], number | { length: number }>;

function countOf(counts: ElementCounts, kind: DecisionKind): number {
  const count = counts[DECISION_KINDS[kind].elements];
  return typeof count === 'number' ? count : count.length;
}

export function decisionCount(counts: ElementCounts): number {
  return KINDS_IN_ORDER.reduce((sum, kind) => sum + countOf(counts, kind), 0);
}

/** The variable of a kind's first element. Those of its other elements follow, in order. */
export function firstVariable(counts: ElementCounts, kind: DecisionKind): number {
  return KINDS_IN_ORDER.slice(0, KINDS_IN_ORDER.indexOf(kind)).reduce((sum, other) => sum + countOf(counts, other), 0);
}

/** The kind of a variable, and the position of its element, for those who have not loaded the network. */
export function locateDecision(counts: ElementCounts, variable: number): { kind: DecisionKind; position: number } {
  let position = variable;
  for (const kind of KINDS_IN_ORDER) {
    if (position < countOf(counts, kind)) return { kind, position };
    position -= countOf(counts, kind);
  }
  throw new Error(`The network has no decision ${variable}.`);
}

/** The decisions with their effects as flat arrays, for loops that run for each plan. -1 is none. */
export class DecisionIndex {
  readonly list: Decision[];
  readonly costs: Float64Array;
  /** By variable: the corridor that it adds a circuit to, or the bus and the Mvar of its shunt. */
  readonly corridor: Int32Array;
  readonly shuntBus: Int32Array;
  readonly shuntMvar: Float64Array;
  /** By corridor and by bus: the variable that adds to it. */
  readonly ofCorridor: Int32Array;
  readonly ofBus: Int32Array;

  constructor(network: Network) {
    const list = (this.list = decisionsOf(network));
    this.costs = Float64Array.from(list, ({ cost }) => cost);
    this.corridor = Int32Array.from(list, ({ effect }) => ('corridor' in effect ? effect.corridor : -1));
    this.shuntBus = Int32Array.from(list, ({ effect }) => ('bus' in effect ? effect.bus : -1));
    this.shuntMvar = Float64Array.from(list, ({ effect }) => ('bus' in effect ? effect.mvar : 0));
    this.ofCorridor = new Int32Array(network.corridors.length).fill(-1);
    this.ofBus = new Int32Array(network.buses.length).fill(-1);
    list.forEach(({ effect }, variable) => {
      if ('corridor' in effect) this.ofCorridor[effect.corridor] = variable;
      else this.ofBus[effect.bus] = variable;
    });
  }

  addsCircuit(variable: number): boolean {
    return this.corridor[variable] >= 0;
  }
}
