// What the buses inject in one case under criteria, where the model chooses the dispatch. The simulator has said which
// buses and units are left; their power is then a function of the dispatch, which these rows state.
import { weightOf } from '../../grid/balance.js';
import { isDevice } from '../../grid/device-units.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { Outputs } from './outputs.js';
import type { IntegerProgram, Range, Term } from './program.js';

export class DispatchedCase {
  /** `solver` has just solved the case. The rows hold unless a column of `departure` says that a plan splits it otherwise. */
  constructor(
    private readonly program: IntegerProgram,
    private readonly solver: ScenarioSolver,
    private readonly outputs: Outputs,
    private readonly departure: number[],
  ) {}

  /** `injections` has the column of generation less demand, by bus. `idle` says that the case takes nothing out. */
  add(injections: Map<number, number>, idle: () => number[]): void {
    const { inService } = this.solver;
    const { buses, generators } = inService.network;
    const intact = this.solver.current.kind === 'INTACT';
    if (intact) this.keepRanges();
    this.serveDemand(idle);
    const produced = [...this.outputs.units];
    inService.references.forEach(({ slack }, island) => !intact && !slack && this.share(island, produced));

    const generated = buses.map((): Term[] => []);
    generators.forEach(({ bus }, k) => inService.runs(k) && generated[bus].push([produced[k], 1]));
    for (const [bus, column] of injections) {
      const island = inService.island[bus];
      if (island < 0) this.require(0, [[column, 1]], 0);
      if (island < 0 || this.takesWhatIsLeft(bus, intact)) continue;
      const drawnMw = buses[bus].pdMw + buses[bus].gsMw;
      this.require(drawnMw, [...generated[bus], ...this.shedAt(bus), [column, -1]], drawnMw);
    }
  }

  /** In the intact network a slack bus does so only where no unit could, and so stands for a grid outside. */
  private takesWhatIsLeft(bus: number, intact: boolean): boolean {
    const { references, island, network } = this.solver.inService;
    if (references[island[bus]].bus !== bus || !references[island[bus]].slack) return false;
    return (
      !intact ||
      !network.generators.some((unit) => unit.inService && !isDevice(unit) && island[unit.bus] === island[bus])
    );
  }

  private keepRanges(): void {
    this.outputs.units.forEach((column, k) => {
      const [low, high] = this.solver.inService.runs(k) ? this.outputs.ranges[k] : [0, 0];
      this.require(low, [[column, 1]], high);
    });
  }

  /** Demand at a dead bus must be shed already, or else be lost load within its limit. */
  private serveDemand(idle: () => number[]): void {
    const { inService, supply, rules } = this.solver;
    const { buses } = inService.network;
    const dead = [...buses.keys()].filter((k) => buses[k].inService && inService.island[k] < 0 && buses[k].pdMw > 1e-9);
    for (const isLost of [false, true]) {
      const group = dead.filter((bus) => supply.isLostLoad(bus) === isLost);
      const allowedMw = isLost ? (rules.maxLostLoadMw ?? Infinity) : 0;
      const beyondMw = group.reduce((sum, bus) => sum + buses[bus].pdMw, -allowedMw);
      const shed = group.flatMap((bus) => this.shedAt(bus));
      if (beyondMw > 1e-9) this.program.requireUnless(beyondMw, shed, Infinity, [...this.departure, ...idle()]);
    }
  }

  /** The distributed balance of one island: each unit produces clamp(schedule + λ·w). Puts those columns in `produced`. */
  private share(island: number, produced: number[]): void {
    const { program, outputs } = this;
    const { inService } = this.solver;
    const { generators } = inService.network;
    const [least, most] = this.lostMw(island);
    if (least === 0 && most === 0) return;
    const sharing = [...generators.keys()].filter(
      (k) => inService.runs(k) && inService.island[generators[k].bus] === island && weightOf(generators[k]) > 0,
    );
    const heaviest = Math.max(...sharing.map((k) => weightOf(generators[k])));
    const weight = (k: number): number => weightOf(generators[k]) / heaviest;
    const reach = Math.max(0, ...sharing.map((k) => (outputs.ranges[k][1] - outputs.ranges[k][0]) / weight(k)));
    const lambda = program.continuous(least < 0 ? -reach : 0, most > 0 ? reach : 0);

    for (const k of sharing) {
      const { participation, pminMw, pmaxMw } = generators[k];
      const [low, high] = outputs.ranges[k];
      const output = (produced[k] = program.continuous(low, high));
      // Such a unit's weight is its own schedule, which no linear row can state, so it is only kept within its range.
      if ((participation ?? pmaxMw) == null) continue;
      const terms: Term[] = [
        [output, 1],
        [outputs.units[k], -1],
        [lambda, -weight(k)],
      ];
      if (most > 0) terms.push([this.stopAt(output, [high, Infinity], reach * weight(k)), 1]);
      if (least < 0) terms.push([this.stopAt(output, [-Infinity, pminMw ?? 0], reach * weight(k)), -1]);
      this.require(0, terms, 0);
    }
  }

  /** The column of the MW that a unit falls short of its share, which is above 0 only where its output is at `limit`. */
  private stopAt(output: number, limit: Range, mostMw: number): number {
    const { program } = this;
    const [short, moves] = [program.continuous(0, mostMw), program.binary(0)];
    const terms: Term[] = [
      [short, 1],
      [moves, mostMw],
    ];
    program.require(-Infinity, terms, mostMw);
    program.requireUnless(limit[0], [[output, 1]], limit[1], [moves]);
    return short;
  }

  /** The least and the most that the case can take from an island, as generation less demand. */
  private lostMw(island: number): Range {
    const { inService } = this.solver;
    const { buses, generators } = inService.network;
    const origin = inService.intactIsland[inService.references[island].bus];
    const lost: Range = [0, 0];
    const add = (least: number, most: number): void => void ((lost[0] += least), (lost[1] += most));
    generators.forEach(({ bus }, k) => {
      if (inService.intactIsland[bus] === origin && !inService.runs(k)) add(...this.outputs.ranges[k]);
    });
    buses.forEach(({ pdMw, gsMw }, bus) => {
      if (inService.intactIsland[bus] !== origin || inService.island[bus] >= 0) return;
      // A slack bus that is lost may have fed the island from outside.
      if (buses[bus].reference && !generators.some((unit) => unit.bus === bus)) add(-Infinity, Infinity);
      add(-pdMw - gsMw, (this.outputs.shed.has(bus) ? 0 : -pdMw) - gsMw);
    });
    return lost;
  }

  private shedAt(bus: number): Term[] {
    return this.outputs.shed.has(bus) ? [[this.outputs.shed.get(bus)!, 1]] : [];
  }

  private require(lower: number, terms: Term[], upper: number): void {
    this.program.requireUnless(lower, terms, upper, this.departure);
  }
}
