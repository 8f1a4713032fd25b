import type { DecisionIndex } from '../grid/decisions.js';
import { isDevice } from '../grid/device-units.js';
import type { Plan } from '../grid/plan.js';
import { otherEnd } from '../grid/topology.js';
import type { Converged } from '../simulation/simulator.js';
import type { ScenarioSolver } from './cases/scenario-solver.js';

/** Decisions that, with one more each, bring a cut-off bus into the network. */
export interface Connection {
  decisions: number[];
  /** How much less is unserved with that bus connected. */
  unservedMw: number;
}

/**
 * The cheapest ways to connect the largest cut-off bus that can be connected, in the case that `solver` has just
 * measured: one for each corridor that leads into the energized network. `plan` and `most` are of that case's year.
 */
export function connections(solver: ScenarioSolver, flow: Converged, plan: Plan, most: Plan): Connection[] {
  const cutOff = [...solver.supply.recoverableMw(flow)].sort(([, a], [, b]) => b - a);
  const hopeless = new Set<number>();
  for (const [bus, unservedMw] of cutOff) {
    if (hopeless.has(bus)) continue;
    const { reached, exits } = explore(solver, flow, plan, most, bus);
    if (exits.length > 0) return exits.map(({ decisions }) => ({ decisions, unservedMw }));
    for (const other of reached) hopeless.add(other);
  }
  return [];
}

/** The decisions that would add a circuit to a corridor, beyond a plan of one year. */
export function waysToAdd(decisions: DecisionIndex, corridor: number, plan: Plan, most: Plan): number[] {
  const own = decisions.ofCorridor[corridor];
  const ways = plan[own] < most[own] ? [own] : [];
  for (const { decision, work } of decisions.projectsAtCorridor[corridor]) {
    if (work.action === 'ADD' && plan[decision] < most[decision]) ways.push(decision);
  }
  return ways;
}

interface Path {
  bus: number;
  cost: number;
  decisions: number[];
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
  const open: Path[] = [{ bus: source, cost: 0, decisions: [] }];
  for (let path = open.pop(); path; path = open.sort((a, b) => b.cost - a.cost).pop()) {
    if (lostBuses.includes(path.bus)) continue;
    if (isExit(path.bus)) exits.push(path);
    if (isExit(path.bus) || reached.has(path.bus)) continue;
    reached.add(path.bus);
    for (const corridor of incident[path.bus]) {
      const bus = otherEnd(network, corridor, path.bus);
      const adding = circuits[corridor] > 0 ? [] : waysToAdd(decisions, corridor, plan, most);
      // A project may have laid this circuit along with an earlier one of the path.
      if (circuits[corridor] > 0 || adding.some((one) => path.decisions.includes(one))) open.push({ ...path, bus });
      else {
        for (const one of adding)
          open.push({ bus, cost: path.cost + decisions.costs[one], decisions: [...path.decisions, one] });
      }
    }
  }
  return { reached, exits };
}
