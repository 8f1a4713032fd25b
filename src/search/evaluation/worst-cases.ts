import type { Converged } from '../../simulation/simulator.js';
import type { OutageCase } from '../cases/cases.js';
import { voltageLimit } from '../cases/limit-numbers.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';

/** A limit in the contingency that leaves it the least margin. */
export interface WorstCase {
  which: OutageCase;
  limit: number;
  /** Tells the limit from all others: a bus has two in each scenario. */
  key: number;
  /** As a fraction of a rating, or in pu. Negative where the limit is broken. */
  margin: number;
}

/** Finds the worst contingency of each limit that any makes tight. Of equals, the first stays. */
export class WorstCases {
  private readonly found = new Map<number, WorstCase>();

  constructor(private readonly scenarios: number) {}

  get list(): WorstCase[] {
    return [...this.found.values()];
  }

  /** Takes in the contingency that `solver` has just measured. */
  see(solver: ScenarioSolver, { vmPu }: Converged): void {
    const { current, tightCorridors, tightBuses, bounds, circuits, flowMva, network } = solver;
    for (let place = 0; place < tightCorridors.count; place++) {
      const k = tightCorridors.at[place];
      this.offer(current, k, false, 1 - flowMva[k] / (circuits[k] * bounds.ratingMva[k]));
    }
    for (let place = 0; place < tightBuses.count; place++) {
      const bus = tightBuses.at[place];
      const [below, above] = [vmPu[bus] - bounds.vminPu[bus], bounds.vmaxPu[bus] - vmPu[bus]];
      if (vmPu[bus] !== 0) this.offer(current, voltageLimit(network, bus), above < below, Math.min(below, above));
    }
  }

  add(others: WorstCase[]): void {
    for (const one of others) if (this.isWorse(one.key, one.margin)) this.found.set(one.key, one);
  }

  private offer(which: OutageCase, limit: number, upper: boolean, margin: number): void {
    const key = (2 * limit + Number(upper)) * this.scenarios + which.scenario;
    if (this.isWorse(key, margin)) this.found.set(key, { which, limit, key, margin });
  }

  private isWorse(key: number, margin: number): boolean {
    return margin < (this.found.get(key)?.margin ?? Infinity);
  }
}
