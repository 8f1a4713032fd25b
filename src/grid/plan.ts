import { type Fault, InputError } from './fault.js';
import { type Network, positionsByKey } from './network.js';

/**
 * The number added for each variable. The variables are the corridors in order (circuits), then the buses in order
 * (shunts): bus `b` is variable `network.corridors.length + b`. Like a `Buffer`, a plan may share its `buffer` with others.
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
  return new Uint8Array(network.corridors.length + network.buses.length);
}

/** The cost of one addition, for each variable. */
export function unitCosts(network: Network): Float64Array {
  return Float64Array.from([...network.corridors.map((c) => c.cost), ...network.buses.map((b) => b.shuntCost)]);
}

/** The plan that builds all that may be built. */
export function fullPlan(network: Network): Plan {
  return Uint8Array.from([...network.corridors.map((c) => c.maxAdd), ...network.buses.map((b) => b.shuntMaxAdd)]);
}

/** What the additions cost. `costs` comes from `unitCosts`. */
export function planCost(costs: Float64Array, plan: Plan): number {
  let cost = 0;
  for (let variable = 0; variable < plan.length; variable++) cost += plan[variable] * costs[variable];
  return cost;
}

export function additionsOf(network: Network, plan: Plan): Additions {
  const list = (elements: readonly { key: string }[], offset: number): Addition[] =>
    elements.flatMap(({ key }, position) => (plan[offset + position] ? [{ key, added: plan[offset + position] }] : []));
  return { circuits: list(network.corridors, 0), shunts: list(network.buses, network.corridors.length) };
}

/** The plan with these additions. Throws an `InputError` for unknown or repeated keys and numbers out of range. */
export function planOf(network: Network, additions: { [Kind in keyof Additions]?: readonly Addition[] | null }): Plan {
  const plan = emptyPlan(network);
  const most = fullPlan(network);
  const faults: Fault[] = [];
  const kinds = [
    { kind: 'circuits', noun: 'corridor', elements: network.corridors, offset: 0 },
    { kind: 'shunts', noun: 'bus', elements: network.buses, offset: network.corridors.length },
  ] as const;
  for (const { kind, noun, elements, offset } of kinds) {
    const positions = positionsByKey(elements);
    const seen = new Set<string>();
    additions[kind]?.forEach(({ key, added }, index) => {
      const refuse = (field: string, message: string): void => {
        faults.push({ message, field: [kind, String(index), field] });
      };
      const position = positions.get(key);
      if (position === undefined) refuse('key', `The network has no ${noun} "${key}".`);
      else if (seen.has(key)) refuse('key', `The plan names ${noun} "${key}" twice.`);
      else if (!Number.isInteger(added) || added < 0 || added > most[offset + position]) {
        refuse('added', `The ${noun} "${key}" can gain 0 to ${most[offset + position]} ${kind}, not ${added}.`);
      } else plan[offset + position] = added;
      seen.add(key);
    });
  }
  if (faults.length > 0) throw new InputError(faults);
  return plan;
}

/** The network once the plan is built. What was built is no longer a candidate. */
export function applyPlan(network: Network, plan: Plan): Network {
  return {
    ...network,
    corridors: network.corridors.map((corridor, position) => ({
      ...corridor,
      circuits: corridor.circuits + plan[position],
      maxAdd: corridor.maxAdd - plan[position],
    })),
    buses: network.buses.map((bus, position) => {
      const added = plan[network.corridors.length + position];
      return { ...bus, bsMvar: bus.bsMvar + added * bus.shuntMvar, shuntMaxAdd: bus.shuntMaxAdd - added };
    }),
  };
}
