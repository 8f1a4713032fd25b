import { outputRangeMw, weightOf } from '../../grid/balance.js';
import type { Converged } from '../../simulation/simulator.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { Sources } from './sources.js';

/** How a row treats a unit that the balance has driven to its limit: as if it had gone on past it, or as staying there. */
export type Stopped = Map<number, 'past' | 'stays'>;

/**
 * How the units of one island have covered a contingency. Each moves by λ·w until it stops at a limit, so a flow is only
 * piecewise linear in the schedule, and not convex. A unit that has stopped takes no notice of a small change.
 */
export class Sharing {
  /** The sign of λ. */
  private readonly way: number;
  /** The sources that still move, and their weights. */
  private readonly free = new Map<number, number>();
  /** By source that has stopped: how much further it would have gone. */
  private readonly shortMw = new Map<number, number>();

  constructor(
    solver: ScenarioSolver,
    pgMw: NonNullable<Converged['pgMw']>,
    private readonly sources: Sources,
    island: number,
  ) {
    const { inService, network } = solver;
    const sharing = sources.generator.flatMap((k, j) => {
      const unit = network.generators[k];
      const shares = inService.island[unit.bus] === island && inService.runs(k) && weightOf(unit) > 0;
      return shares ? { j, unit, weight: weightOf(unit), outputMw: pgMw[k] } : [];
    });
    const moves = sharing.map(({ unit, weight, outputMw }) => (outputMw - unit.pgMw) / weight);
    const lambda = moves.reduce((most, move) => (Math.abs(move) > Math.abs(most) ? move : most), 0);
    const way = (this.way = Math.sign(lambda));
    for (const { j, unit, weight, outputMw } of sharing) {
      const shortMw = way * (unit.pgMw + lambda * weight - outputMw);
      const atLimit = way * (outputMw - outputRangeMw(unit)[way > 0 ? 1 : 0]) > -1e-6;
      if (atLimit && shortMw > 1e-4) this.shortMw.set(j, shortMw);
      else this.free.set(j, weight);
    }
  }

  /** What one more MW from the units that still move does to a quantity. */
  mean(perMw: ArrayLike<number>): number {
    let [sum, total] = [0, 0];
    for (const [j, weight] of this.free) [sum, total] = [sum + weight * perMw[this.sources.bus[j]], total + weight];
    return total > 0 ? sum / total : 0;
  }

  /**
   * Corrects a row whose coefficients take every unit to move freely, and gives what must be added to its excess. That is
   * hopeful, and is kept until the dispatch has tried a stopped unit in vain, by its `movedMw`. If going further back
   * would help, the way to where it starts to count is then charged for. Otherwise, or if that does not pay, it stays.
   */
  correct(coefficients: Float64Array, stopped: Stopped, movedMw: Float64Array): number {
    let added = 0;
    for (const [j, shortMw] of this.shortMw) {
      const harm = this.way * coefficients[j];
      if (stopped.get(j) === 'past' && movedMw[j] !== 0) stopped.set(j, 'stays');
      else if (!stopped.has(j) && coefficients[j] * movedMw[j] < -1e-6) stopped.set(j, harm > 0 ? 'past' : 'stays');
      if (stopped.get(j) === 'past') added += harm * shortMw;
      if (stopped.get(j) === 'stays') coefficients[j] = 0;
    }
    return added;
  }
}
