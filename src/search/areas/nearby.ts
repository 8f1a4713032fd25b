import type { Plan } from '../../grid/plan.js';
import { otherEnd } from '../../grid/topology.js';
import type { OutageCase } from '../cases/cases.js';
import { balanceLimit, busOfLimit, isRating } from '../cases/limit-numbers.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';

/** Where limits, contingencies and changes lie in the network, and what is near them. */
export class Nearby {
  /** By bus: the contingencies that take something out there. */
  private readonly casesAt: OutageCase[][];

  constructor(
    private readonly solver: ScenarioSolver,
    planned: readonly OutageCase[],
  ) {
    this.casesAt = solver.network.buses.map(() => []);
    for (const which of planned) for (const bus of this.busesOfCase(which)) this.casesAt[bus].push(which);
  }

  /** The buses that are at most `hops` corridors from any of these. */
  around(buses: Iterable<number>, hops: number): Set<number> {
    const { network, incident } = this.solver;
    const reached = new Set(buses);
    for (let ring = [...reached]; hops-- > 0;) {
      ring = ring.flatMap((bus) => incident[bus].map((corridor) => otherEnd(network, corridor, bus)));
      ring = ring.filter((bus) => !reached.has(bus) && reached.add(bus));
    }
    return reached;
  }

  casesIn(area: Set<number>): OutageCase[] {
    return [...area].flatMap((bus) => this.casesAt[bus]);
  }

  /** The variables of a plan's additions that touch an area. */
  builtIn(plan: Plan, area: Set<number>): number[] {
    const built: number[] = [];
    for (let variable = 0; variable < plan.length; variable++) {
      if (plan[variable] > 0 && this.touches(variable, area)) built.push(variable);
    }
    return built;
  }

  touches(variable: number, area: Set<number>): boolean {
    return this.busesOf(variable).some((bus) => area.has(bus));
  }

  busesOf(variable: number): number[] {
    const { list } = this.solver.decisions;
    return list[variable % list.length].buses;
  }

  busesOfChanges(before: Plan, after: Plan): number[] {
    return changedVariables(before, after).flatMap((variable) => this.busesOf(variable));
  }

  /** A limit of the whole case lies where its contingency does. The intact network's lies nowhere. */
  busesOfLimit(which: OutageCase, limit: number): number[] {
    const { network } = this.solver;
    if (limit >= balanceLimit(network)) return this.busesOfCase(which);
    return isRating(network, limit) ? this.endsOf(limit) : [busOfLimit(network, limit)];
  }

  private busesOfCase({ lost }: OutageCase): number[] {
    const { generators, links = [] } = this.solver.network;
    const ends = lost.corridors.flatMap((corridor) => this.endsOf(corridor));
    for (const link of lost.links ?? []) ends.push(links[link].from.bus, links[link].to.bus);
    return [...new Set([...ends, ...lost.generators.map((unit) => generators[unit].bus), ...lost.buses])];
  }

  private endsOf(corridor: number): number[] {
    const { fromBus, toBus } = this.solver.network.corridors[corridor];
    return [fromBus, toBus];
  }
}

export function changedVariables(before: Plan, after: Plan): number[] {
  const changed: number[] = [];
  for (let variable = 0; variable < after.length; variable++) {
    if (before[variable] !== after[variable]) changed.push(variable);
  }
  return changed;
}
