import type { LimitCheck } from '../../grid/limit-check.js';
import type { Network } from '../../grid/network.js';
import { VOLTAGE_TOLERANCE_PU } from '../../grid/objective.js';
import type { Converged } from '../../simulation/simulator.js';
import type { OutageCase } from '../cases/cases.js';
import { checkOf } from '../cases/checks.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import { isRating, voltageLimit } from '../cases/limit-numbers.js';

const LISTED = 10;
/** Room is counted in steps of this, so that of the cases that hardly touch a limit, the first is its tightest. */
const ROOM_STEP = 1e-7;

/** A limit in the case that leaves it least room: a fraction of the rating, or pu. */
export interface Margin {
  limit: number;
  room: number;
  which: OutageCase;
  check: LimitCheck;
}

/** For each corridor and bus, the case that leaves it least room. It does not depend on the order in which they are seen. */
export class Margins {
  /** By limit. */
  private readonly found: Margin[] = [];
  private readonly room: Float64Array;
  /** The limits that have got tighter since the last `news`. */
  private readonly changed = new Set<number>();

  constructor(private readonly network: Network) {
    this.room = new Float64Array(voltageLimit(network, network.buses.length)).fill(Infinity);
  }

  tightestCase(limit: number): OutageCase | undefined {
    return this.found[limit]?.which;
  }

  /** What others need to `take`, to know all that these do. */
  news(): Margin[] {
    const news = Array.from(this.changed, (limit) => this.found[limit]);
    this.changed.clear();
    return news;
  }

  take(news: Margin[]): void {
    for (const one of news) if (this.isTighter(one.limit, one.room, one.which)) this.keep(one);
  }

  /** Takes in the case that `solver` has just measured. */
  see(solver: ScenarioSolver, flow: Converged): void {
    const { circuits, flowMva, setpointPu } = solver;
    const { ratingMva, vminPu, vmaxPu } = solver.bounds;
    for (let k = 0; k < circuits.length; k++) {
      if (circuits[k] === 0 || ratingMva[k] === Infinity) continue;
      this.offer(solver, flow, k, 1 - flowMva[k] / (circuits[k] * ratingMva[k]));
    }
    for (let bus = 0; bus < vminPu.length; bus++) {
      const vmPu = flow.vmPu[bus];
      // A voltage that generators hold is where they were told to put it.
      if (vmPu === 0 || Math.abs(vmPu - setpointPu[bus]) <= VOLTAGE_TOLERANCE_PU) continue;
      this.offer(solver, flow, voltageLimit(this.network, bus), Math.min(vmPu - vminPu[bus], vmaxPu[bus] - vmPu));
    }
  }

  /** The tightest ratings that hold in every case, and then the tightest voltage limits. */
  tightest(): LimitCheck[] {
    const holding = Object.values(this.found).filter(({ check }) => !check.violated);
    holding.sort((a, b) => a.room - b.room);
    return [true, false]
      .flatMap((ratings) => holding.filter(({ limit }) => isRating(this.network, limit) === ratings).slice(0, LISTED))
      .map(({ check }) => check);
  }

  private offer(solver: ScenarioSolver, flow: Converged, limit: number, exact: number): void {
    if (!(exact < this.room[limit] + ROOM_STEP)) return;
    const [room, which] = [Math.round(exact / ROOM_STEP) * ROOM_STEP, solver.current];
    if (!this.isTighter(limit, room, which)) return;
    this.keep({ limit, room, which, check: checkOf(solver, flow, limit) });
    this.changed.add(limit);
  }

  private isTighter(limit: number, room: number, which: OutageCase): boolean {
    return room < this.room[limit] || (room === this.room[limit] && which.number < this.found[limit].which.number);
  }

  private keep(margin: Margin): void {
    this.room[margin.limit] = margin.room;
    this.found[margin.limit] = margin;
  }
}
