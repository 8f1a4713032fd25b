import type { Network } from '../../grid/network.js';
import { VOLTAGE_TOLERANCE_PU } from '../../grid/objective.js';
import type { Converged } from '../../simulation/simulator.js';
import { voltageLimit } from '../cases/limit-numbers.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';

/** A case's tightest limits are watched: at most this many. */
const WATCHED = 12;
/** In typical circuits: a limit that holds is watched again only in a case that leaves it this much less room. */
const SAME_EXCESS = 0.01;

/** The few limits of a case with the largest excess in MVA, largest first. A negative excess is a margin. */
export class TightestLimits {
  count = 0;
  readonly limit = new Int32Array(WATCHED + 1);
  readonly excess = new Float64Array(WATCHED + 1);
  /** By limit, with sweeps: its largest excess in the cases seen. A case adds nothing where it has no more. */
  private readonly seen: Float64Array;

  constructor(
    network: Network,
    private readonly typicalMva: number,
    /** The buses where a limit that holds is watched. All, by default. */
    private readonly area?: Set<number>,
  ) {
    this.seen = new Float64Array(voltageLimit(network, network.buses.length));
  }

  /** Begins another plan. */
  forget(): void {
    this.seen.fill(-Infinity);
  }

  /** Of the case that `solver` has just measured. A pu of voltage counts as `perPu` MVA. */
  find(solver: ScenarioSolver, flow: Converged, perPu: number): void {
    this.count = 0;
    this.watchCorridors(solver);
    this.watchBuses(solver, flow, perPu);
  }

  private watch({ swept }: ScenarioSolver, limit: number, excess: number, bus: number): void {
    if (excess <= 0 && this.area && !this.area.has(bus)) return;
    if (swept && excess <= 0 && excess <= this.seen[limit] + SAME_EXCESS * this.typicalMva) return;
    this.seen[limit] = Math.max(this.seen[limit], excess);
    this.offer(limit, excess);
  }

  private watchCorridors(solver: ScenarioSolver): void {
    const { circuits, flowMva, bounds, tightCorridors } = solver;
    for (let place = 0; place < tightCorridors.count; place++) {
      const k = tightCorridors.at[place];
      this.watch(solver, k, flowMva[k] - circuits[k] * bounds.ratingMva[k], solver.network.corridors[k].fromBus);
    }
  }

  private watchBuses(solver: ScenarioSolver, { vmPu }: Converged, perPu: number): void {
    const {
      bounds: { vminPu, vmaxPu },
      setpointPu,
      tightBuses,
    } = solver;
    for (let place = 0; place < tightBuses.count; place++) {
      const bus = tightBuses.at[place];
      const excess = Math.max(vminPu[bus] - vmPu[bus], vmPu[bus] - vmaxPu[bus]);
      // No small change moves a voltage that generators hold.
      const moves = vmPu[bus] !== 0 && Math.abs(vmPu[bus] - setpointPu[bus]) > VOLTAGE_TOLERANCE_PU;
      if (moves) this.watch(solver, voltageLimit(solver.network, bus), perPu * excess, bus);
    }
  }

  private offer(limit: number, excess: number): void {
    let at = this.count;
    for (; at > 0 && this.excess[at - 1] < excess; at--) {
      this.limit[at] = this.limit[at - 1];
      this.excess[at] = this.excess[at - 1];
    }
    this.limit[at] = limit;
    this.excess[at] = excess;
    if (this.count < WATCHED) this.count++;
  }
}
