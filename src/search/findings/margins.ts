import type { LimitCheck } from '../../grid/limit-check.js';
import type { Network } from '../../grid/network.js';
import { VOLTAGE_TOLERANCE_PU } from '../../grid/objective.js';
import type { Converged } from '../../simulation/simulator.js';
import type { OutageCase } from '../cases/cases.js';
import { checkOf } from '../cases/checks.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import { isRating, voltageLimit } from '../cases/limit-numbers.js';

const LISTED = 10;

/** For each corridor and bus, the case that leaves it least room. */
export class Margins {
  /** By limit. */
  readonly tightestCase: OutageCase[] = [];
  private readonly checks: LimitCheck[] = [];
  /** By limit: a fraction of the rating, or pu. */
  private readonly room: Float64Array;

  constructor(private readonly network: Network) {
    this.room = new Float64Array(voltageLimit(network, network.buses.length)).fill(Infinity);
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
    const holding = Object.keys(this.checks).flatMap((limit) => (this.checks[+limit].violated ? [] : +limit));
    holding.sort((a, b) => this.room[a] - this.room[b]);
    return [true, false]
      .flatMap((ratings) => holding.filter((limit) => isRating(this.network, limit) === ratings).slice(0, LISTED))
      .map((limit) => this.checks[limit]);
  }

  private offer(solver: ScenarioSolver, flow: Converged, limit: number, room: number): void {
    if (!(room < this.room[limit] - 1e-9)) return;
    this.room[limit] = room;
    this.tightestCase[limit] = solver.current;
    this.checks[limit] = checkOf(solver, flow, limit);
  }
}
