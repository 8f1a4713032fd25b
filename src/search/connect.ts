import type { Plan } from '../grid/plan.js';
import { otherEnd } from '../grid/topology.js';
import type { Converged } from '../simulation/simulator.js';
import type { Condition } from './condition.js';

/** Corridors that, with one more circuit each, bring a cut-off bus into the network. */
export interface Connection {
  corridors: number[];
  /** How much less is unserved with that bus connected. */
  unservedMw: number;
}

/**
 * The cheapest ways to connect the largest cut-off bus that can be connected, in the case that `condition` has just
 * measured: one for each corridor that leads into the energized network.
 */
export function connections(condition: Condition, flow: Converged, plan: Plan, most: Plan): Connection[] {
  const cutOff = [...condition.supply.recoverableMw(flow)].sort(([, a], [, b]) => b - a);
  const hopeless = new Set<number>();
  for (const [bus, unservedMw] of cutOff) {
    if (hopeless.has(bus)) continue;
    const { reached, exits } = explore(condition, flow, plan, most, bus);
    if (exits.length > 0) return exits.map(({ corridors }) => ({ corridors, unservedMw }));
    for (const other of reached) hopeless.add(other);
  }
  return [];
}

interface Path {
  bus: number;
  cost: number;
  corridors: number[];
}

/** Dijkstra's search through dead buses. Exits are the paths that end at an energized one, cheapest first. */
function explore(
  condition: Condition,
  flow: Converged,
  plan: Plan,
  most: Plan,
  source: number,
): { reached: Set<number>; exits: Path[] } {
  const { network, circuits, incident } = condition;
  const { stranded, lostBuses, lostGenerators } = condition.inService;
  // A piece that has lost all its generation has nothing energized to join, so it looks for a unit.
  const units = stranded.has(source)
    ? network.generators.filter((unit, k) => unit.inService && !lostGenerators.includes(k))
    : [];
  const isExit = (bus: number): boolean => flow.vmPu[bus] !== 0 || units.some((unit) => unit.bus === bus);
  const reached = new Set<number>();
  const exits: Path[] = [];
  const open: Path[] = [{ bus: source, cost: 0, corridors: [] }];
  for (let path = open.pop(); path; path = open.sort((a, b) => b.cost - a.cost).pop()) {
    if (lostBuses.includes(path.bus)) continue;
    if (isExit(path.bus)) exits.push(path);
    if (isExit(path.bus) || reached.has(path.bus)) continue;
    reached.add(path.bus);
    for (const corridor of incident[path.bus]) {
      const bus = otherEnd(network, corridor, path.bus);
      if (circuits[corridor] > 0) open.push({ ...path, bus });
      else if (plan[corridor] < most[corridor]) {
        open.push({
          bus,
          cost: path.cost + network.corridors[corridor].cost,
          corridors: [...path.corridors, corridor],
        });
      }
    }
  }
  return { reached, exits };
}
