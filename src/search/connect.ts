import { isDevice } from '../grid/device-units.js';
import type { Plan } from '../grid/plan.js';
import { otherEnd } from '../grid/topology.js';
import type { Converged } from '../simulation/simulator.js';
import type { ScenarioSolver } from './cases/scenario-solver.js';

/** Variables that, with one more each, bring a cut-off bus into the network. */
export interface Connection {
  variables: number[];
  /** How much less is unserved with that bus connected. */
  unservedMw: number;
}

/**
 * The cheapest ways to connect the largest cut-off bus that can be connected, in the case that `solver` has just
 * measured: one for each corridor that leads into the energized network.
 */
export function connections(solver: ScenarioSolver, flow: Converged, plan: Plan, most: Plan): Connection[] {
  const cutOff = [...solver.supply.recoverableMw(flow)].sort(([, a], [, b]) => b - a);
  const hopeless = new Set<number>();
  for (const [bus, unservedMw] of cutOff) {
    if (hopeless.has(bus)) continue;
    const { reached, exits } = explore(solver, flow, plan, most, bus);
    if (exits.length > 0) return exits.map(({ variables }) => ({ variables, unservedMw }));
    for (const other of reached) hopeless.add(other);
  }
  return [];
}

interface Path {
  bus: number;
  cost: number;
  variables: number[];
}

/** Dijkstra's search through dead buses. Exits are the paths that end at an energized one, cheapest first. */
function explore(
  solver: ScenarioSolver,
  flow: Converged,
  plan: Plan,
  most: Plan,
  source: number,
): { reached: Set<number>; exits: Path[] } {
  const { network, circuits, incident, decisions } = solver;
  const { stranded, lostBuses, lostGenerators } = solver.inService;
  // A piece that has lost all its generation has nothing energized to join, so it looks for a unit.
  const units = stranded.has(source)
    ? network.generators.filter((unit, k) => unit.inService && !isDevice(unit) && !lostGenerators.includes(k))
    : [];
  const isExit = (bus: number): boolean => flow.vmPu[bus] !== 0 || units.some((unit) => unit.bus === bus);
  const reached = new Set<number>();
  const exits: Path[] = [];
  const open: Path[] = [{ bus: source, cost: 0, variables: [] }];
  for (let path = open.pop(); path; path = open.sort((a, b) => b.cost - a.cost).pop()) {
    if (lostBuses.includes(path.bus)) continue;
    if (isExit(path.bus)) exits.push(path);
    if (isExit(path.bus) || reached.has(path.bus)) continue;
    reached.add(path.bus);
    for (const corridor of incident[path.bus]) {
      const bus = otherEnd(network, corridor, path.bus);
      const variable = decisions.ofCorridor[corridor];
      if (circuits[corridor] > 0) open.push({ ...path, bus });
      else if (plan[variable] < most[variable]) {
        open.push({
          bus,
          cost: path.cost + decisions.costs[variable],
          variables: [...path.variables, variable],
        });
      }
    }
  }
  return { reached, exits };
}
