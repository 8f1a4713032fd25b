import type { Network } from './network.js';
import type { Work } from './projects.js';

/** What one step of a decision puts in service: a circuit in a corridor, Mvar of shunt at a bus, or a project's works. */
export type Effect = { corridor: number } | { bus: number; mvar: number } | { project: number; works: Work[] };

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
  list: 'circuits' | 'shunts' | 'projects';
  elements: 'corridors' | 'buses' | 'projects';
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
  PROJECT: {
    list: 'projects',
    elements: 'projects',
    noun: 'project',
    label: 'Project',
    decisions: ({ projects = [], corridors }) =>
      projects.map(({ key, cost, works }, project) => ({
        key,
        cost,
        most: 1,
        buses: works.flatMap((work) =>
          'bus' in work ? work.bus : [corridors[work.corridor].fromBus, corridors[work.corridor].toBus],
        ),
        effect: { project, works },
      })),
  },
} as const satisfies Record<string, KindOfDecision>;

export type DecisionKind = keyof typeof DECISION_KINDS;
export const KINDS_IN_ORDER = Object.keys(DECISION_KINDS) as DecisionKind[];

/** A network's decisions. Each year of a plan has a number for each, in this order. */
export function decisionsOf(network: Network): Decision[] {
  return KINDS_IN_ORDER.flatMap((kind) => DECISION_KINDS[kind].decisions(network).map((one) => ({ kind, ...one })));
}

/** A network's lists, or only their lengths. */
export type ElementCounts = Partial<Record<KindOfDecision['elements'], number | { length: number }>>;

function countOf(counts: ElementCounts, kind: DecisionKind): number {
  const count = counts[DECISION_KINDS[kind].elements] ?? 0;
  return typeof count === 'number' ? count : count.length;
}

export function decisionCount(counts: ElementCounts): number {
  return KINDS_IN_ORDER.reduce((sum, kind) => sum + countOf(counts, kind), 0);
}

/** The variable of a kind's first element in the first period. Those of its other elements follow, in order. */
export function firstVariable(counts: ElementCounts, kind: DecisionKind): number {
  return KINDS_IN_ORDER.slice(0, KINDS_IN_ORDER.indexOf(kind)).reduce((sum, other) => sum + countOf(counts, other), 0);
}

/** What a variable stands for: a kind of decision, the position of its element, and a period. */
export function locateDecision(
  counts: ElementCounts,
  variable: number,
): { kind: DecisionKind; position: number; period: number } {
  const period = Math.floor(variable / decisionCount(counts));
  let position = variable % decisionCount(counts);
  for (const kind of KINDS_IN_ORDER) {
    if (position < countOf(counts, kind)) return { kind, position, period };
    position -= countOf(counts, kind);
  }
  throw new Error(`The network has no decision ${variable}.`);
}

/** The decisions with their effects as flat arrays, for loops that run for each plan. -1 is none. */
export class DecisionIndex {
  readonly list: Decision[];
  readonly costs: Float64Array;
  /** By decision: the corridor that it adds a circuit to, or the bus and the Mvar of its shunt. */
  readonly corridor: Int32Array;
  readonly shuntBus: Int32Array;
  readonly shuntMvar: Float64Array;
  /** By corridor and by bus: the decision that adds to it. */
  readonly ofCorridor: Int32Array;
  readonly ofBus: Int32Array;
  /** The decisions that are projects, with their works. */
  readonly projects: { decision: number; works: Work[] }[] = [];
  /** By corridor and by bus: those of them that have a work there. */
  readonly projectsAtCorridor: { decision: number; work: Work }[][];
  readonly projectsAtBus: { decision: number; work: Work }[][];

  constructor(network: Network) {
    const list = (this.list = decisionsOf(network));
    this.costs = Float64Array.from(list, ({ cost }) => cost);
    this.corridor = Int32Array.from(list, ({ effect }) => ('corridor' in effect ? effect.corridor : -1));
    this.shuntBus = Int32Array.from(list, ({ effect }) => ('bus' in effect ? effect.bus : -1));
    this.shuntMvar = Float64Array.from(list, ({ effect }) => ('bus' in effect ? effect.mvar : 0));
    this.ofCorridor = new Int32Array(network.corridors.length).fill(-1);
    this.ofBus = new Int32Array(network.buses.length).fill(-1);
    list.forEach(({ effect }, decision) => {
      if ('corridor' in effect) this.ofCorridor[effect.corridor] = decision;
      else if ('bus' in effect) this.ofBus[effect.bus] = decision;
      else this.projects.push({ decision, works: effect.works });
    });
    this.projectsAtCorridor = network.corridors.map(() => []);
    this.projectsAtBus = network.buses.map(() => []);
    for (const { decision, works } of this.projects) {
      for (const work of works)
        ('bus' in work ? this.projectsAtBus[work.bus] : this.projectsAtCorridor[work.corridor]).push({
          decision,
          work,
        });
    }
  }

  /** False for a project, whatever its works. */
  addsCircuit(decision: number): boolean {
    return this.corridor[decision] >= 0;
  }

  /** True for a project that has nothing but shunts, too. */
  isShunt(decision: number): boolean {
    const { effect } = this.list[decision];
    return 'bus' in effect || ('works' in effect && effect.works.every(({ action }) => action === 'SHUNT'));
  }
}
