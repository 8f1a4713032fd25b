import { DecisionIndex } from './decisions.js';
import { isDevice } from './device-units.js';
import { Islands } from './islands.js';
import { type Contingency, type Corridor, isUsable, type Network } from './network.js';
import type { Plan } from './plan.js';
import { circuitChange, uprated } from './projects.js';
import type { Rules } from './rules.js';

/** What one case takes out. */
export type Outage = Omit<Contingency, 'key'>;

export const NO_OUTAGE: Outage = { corridors: [], generators: [], buses: [] };

export function circuitOutage(corridor: number): Outage {
  return { ...NO_OUTAGE, corridors: [corridor] };
}

/**
 * The network that is in service under a plan of one year and an outage. It changes in place, since a search sets
 * millions.
 */
export class InService extends Islands {
  /** By bus: the shunts that the plan adds, as Mvar at 1 pu. */
  readonly addedMvar: Float64Array;
  /** With the ratings and impedances that uprates give them. The list is replaced when one changes, never altered. */
  corridors: readonly Corridor[];
  readonly decisions: DecisionIndex;
  /**
   * Where it is not null, the network's demand and its units' outputs and active limits are to be taken from here. It
   * is replaced when they change, never altered.
   */
  scheduled: Network | null = null;
  /** False in a contingency. */
  intact = true;

  /** By corridor. An unusable one has -Infinity, so that no plan gives it any. */
  private readonly existing: Float64Array;
  /** By corridor and by bus: the circuits and the Mvar with the projects that are `built`, before any other addition. */
  private readonly withProjects: Float64Array;
  private readonly projectMvar: Float64Array;
  /** By project. */
  private readonly built: Uint8Array;
  /** The decisions of the shunts that have a size. */
  private readonly shunts: Int32Array;
  /** Corridor and circuits in turn, as they were before the outage. */
  private readonly taken: number[] = [];
  /** The corridors that the outage has left without circuits, and whether it may have changed the islands. */
  private readonly opened: number[] = [];
  private disturbed = false;

  constructor(network: Network, rules: Pick<Rules, 'survivor' | 'balance'>) {
    super(network, rules);
    const { buses, corridors } = network;
    this.addedMvar = new Float64Array(buses.length);
    this.existing = Float64Array.from(corridors, (one) => (isUsable(network, one) ? one.circuits : -Infinity));
    const { list, shuntMvar, projects } = (this.decisions = new DecisionIndex(network));
    this.corridors = corridors;
    this.withProjects = this.existing.slice();
    this.projectMvar = new Float64Array(buses.length);
    this.built = new Uint8Array(projects.length);
    this.shunts = Int32Array.from(list.keys()).filter((decision) => shuntMvar[decision] !== 0);
    this.findIntact();
  }

  usable(corridor: number): boolean {
    return this.existing[corridor] >= 0;
  }

  /** A corridor's circuits under a plan, before any outage. */
  planned(plan: Plan, corridor: number): number {
    const { ofCorridor, projectsAtCorridor } = this.decisions;
    let circuits = this.existing[corridor] + plan[ofCorridor[corridor]];
    const projects = projectsAtCorridor[corridor];
    for (let k = 0; k < projects.length; k++)
      if (plan[projects[k].decision]) circuits += circuitChange(projects[k].work);
    return circuits;
  }

  /** False for an outage that finds nothing in service to take out. */
  affects(plan: Plan, { corridors, generators, buses, links = [] }: Outage): boolean {
    for (const corridor of corridors) if (this.planned(plan, corridor) > 0) return true;
    const live = (bus: number): boolean => this.network.buses[bus].inService;
    const units = this.network.generators;
    if (links.length > 0 && units.some((unit) => isDevice(unit) && unit.inService && links.includes(unit.link!)))
      return true;
    return buses.some(live) || generators.some((unit) => units[unit].inService && live(units[unit].bus));
  }

  /** The one place where a plan's decisions take effect. */
  set(plan: Plan, outage: Outage): this {
    const { circuits, withProjects, projectMvar, addedMvar, shunts } = this;
    const { ofCorridor, shuntBus, shuntMvar } = this.decisions;
    this.putBack();
    if (this.built.length > 0) this.setProjects(plan);
    let switched = false;
    for (let corridor = 0; corridor < circuits.length; corridor++) {
      const planned = withProjects[corridor] + plan[ofCorridor[corridor]];
      if (planned === circuits[corridor] || planned < 0) continue;
      switched ||= planned === 0 || circuits[corridor] === 0;
      circuits[corridor] = planned;
    }
    for (let k = 0; k < shunts.length; k++) {
      const decision = shunts[k];
      addedMvar[shuntBus[decision]] = projectMvar[shuntBus[decision]] + plan[decision] * shuntMvar[decision];
    }
    if (switched) this.findIntact();
    this.disturbed &&= !switched;
    return this.lose(outage);
  }

  /** Another outage under the plan that was last `set`. */
  lose(outage: Outage): this {
    this.putBack();
    const stale = this.disturbed;
    this.intact = outage === NO_OUTAGE;
    if (!this.intact) this.prepareForOutage();
    for (const corridor of outage.corridors) this.take(corridor, 1);
    for (const bus of outage.buses) for (const corridor of this.incident[bus]) this.take(corridor, Infinity);
    const { opened } = this;
    this.disturbed = opened.length + outage.generators.length + outage.buses.length + (outage.links?.length ?? 0) > 0;
    if (this.disturbed || stale) this.findAfter(outage, opened);
    return this;
  }

  private putBack(): void {
    const { circuits, taken, opened } = this;
    while (taken.length > 0) {
      const before = taken.pop()!;
      circuits[taken.pop()!] = before;
    }
    if (opened.length > 0) opened.length = 0;
  }

  private setProjects(plan: Plan): void {
    const { built, decisions } = this;
    const first = decisions.list.length - built.length;
    for (let project = 0; project < built.length; project++) {
      // A plan for a simulator that knows no projects ends before them.
      const now = plan[first + project] ? 1 : 0;
      if (built[project] === now) continue;
      built[project] = now;
      for (const work of decisions.projects[project].works) {
        if ('bus' in work) this.setProjectsAtBus(plan, work.bus);
        else this.setProjectsAtCorridor(plan, work.corridor);
      }
    }
  }

  private setProjectsAtBus(plan: Plan, bus: number): void {
    this.addedMvar[bus] = this.projectMvar[bus] = this.decisions.projectsAtBus[bus].reduce(
      (mvar, { decision, work }) => mvar + (plan[decision] && 'mvar' in work ? work.mvar : 0),
      0,
    );
  }

  private setProjectsAtCorridor(plan: Plan, position: number): void {
    const { ofCorridor, projectsAtCorridor } = this.decisions;
    this.withProjects[position] = this.planned(plan, position) - plan[ofCorridor[position]];
    let corridor = this.network.corridors[position];
    for (const { decision, work } of projectsAtCorridor[position]) {
      if (plan[decision] && work.action === 'UPRATE') corridor = uprated(corridor, work);
    }
    if (corridor !== this.corridors[position]) this.corridors = this.corridors.with(position, corridor);
  }

  private take(corridor: number, count: number): void {
    const { circuits } = this;
    if (circuits[corridor] === 0) return;
    this.taken.push(corridor, circuits[corridor]);
    circuits[corridor] = Math.max(circuits[corridor] - count, 0);
    if (circuits[corridor] === 0) this.opened.push(corridor);
  }
}
