import { DECISION_KINDS, decisionCount, decisionsOf, KINDS_IN_ORDER } from './decisions.js';
import { type Fault, InputError } from './fault.js';
import type { Network } from './network.js';

/**
 * The number added for each of a network's decisions, in the order of `decisionsOf`. A position in it is a variable.
 * Like a `Buffer`, a plan may share its `buffer` with others.
 */
export type Plan = Uint8Array;

export interface Addition {
  /** The corridor's or bus's identifier in the imported data. */
  key: string;
  added: number;
}

/** A plan in the user's own identifiers. */
export interface Additions {
  circuits: Addition[];
  shunts: Addition[];
}

export function emptyPlan(network: Network): Plan {
  return new Uint8Array(decisionCount(network));
}

/** The cost of one addition, for each variable. */
export function unitCosts(network: Network): Float64Array {
  return Float64Array.from(decisionsOf(network), ({ cost }) => cost);
}

/** The plan that builds all that may be built. */
export function fullPlan(network: Network): Plan {
  return Uint8Array.from(decisionsOf(network), ({ most }) => most);
}

/** What the additions cost. `costs` comes from `unitCosts`. */
export function planCost(costs: Float64Array, plan: Plan): number {
  let cost = 0;
  for (let variable = 0; variable < plan.length; variable++) cost += plan[variable] * costs[variable];
  return cost;
}

export function additionsOf(network: Network, plan: Plan): Additions {
  const additions: Additions = { circuits: [], shunts: [] };
  decisionsOf(network).forEach(({ kind, key }, variable) => {
    if (plan[variable]) additions[DECISION_KINDS[kind].list].push({ key, added: plan[variable] });
  });
  return additions;
}

/** The plan with these additions. Throws an `InputError` for unknown or repeated keys and numbers out of range. */
export function planOf(network: Network, additions: { [Kind in keyof Additions]?: readonly Addition[] | null }): Plan {
  const plan = emptyPlan(network);
  const decisions = decisionsOf(network);
  const faults: Fault[] = [];
  for (const kind of KINDS_IN_ORDER) {
    const { list, noun } = DECISION_KINDS[kind];
    const variables = new Map(decisions.flatMap((one, variable) => (one.kind === kind ? [[one.key, variable]] : [])));
    const seen = new Set<string>();
    additions[list]?.forEach(({ key, added }, index) => {
      const refuse = (field: string, message: string): void => {
        faults.push({ message, field: [list, String(index), field] });
      };
      const variable = variables.get(key);
      if (variable === undefined) refuse('key', `The network has no ${noun} "${key}".`);
      else if (seen.has(key)) refuse('key', `The plan names ${noun} "${key}" twice.`);
      else if (!Number.isInteger(added) || added < 0 || added > decisions[variable].most) {
        refuse('added', `The ${noun} "${key}" can gain 0 to ${decisions[variable].most} ${list}, not ${added}.`);
      } else plan[variable] = added;
      seen.add(key);
    });
  }
  if (faults.length > 0) throw new InputError(faults);
  return plan;
}

/** The network as data once the plan is built, for an export. What was built is no longer a candidate. */
export function applyPlan(network: Network, plan: Plan): Network {
  const corridors = network.corridors.map((corridor) => ({ ...corridor }));
  const buses = network.buses.map((bus) => ({ ...bus }));
  decisionsOf(network).forEach(({ effect }, variable) => {
    const added = plan[variable];
    if ('corridor' in effect) {
      corridors[effect.corridor].circuits += added;
      corridors[effect.corridor].maxAdd -= added;
    } else {
      buses[effect.bus].bsMvar += added * effect.mvar;
      buses[effect.bus].shuntMaxAdd -= added;
    }
  });
  return { ...network, corridors, buses };
}
