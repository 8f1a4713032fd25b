import type { InService } from '../grid/in-service.js';
import { BASE_MVA, type Network } from '../grid/network.js';
import { Y_FROM_FROM, Y_TO_TO } from './admittance.js';
import type { SparsityPattern } from './pattern.js';
import type { Converged, Response, Sensitivities } from './simulator.js';
import { SusceptanceMatrix } from './susceptance.js';
import { CORRIDOR_SIZE, type KernelMemory } from './kernel-memory.js';

/** Sensitivities from the Jacobian's factors: one transposed solve for each quantity. */
export class AcSensitivities implements Sensitivities {
  /** The circuits or their impedances have changed since the reactances were computed. */
  outdated = true;

  private inService!: InService;
  private reactances: ArrayLike<number> = [];
  private readonly susceptances: SusceptanceMatrix;
  private readonly out: Float64Array;
  private readonly response: Response;

  constructor(
    private readonly network: Network,
    pattern: SparsityPattern,
    private readonly circuits: Int32Array,
    private readonly workspace: KernelMemory,
    private readonly solved: Converged,
  ) {
    const n = network.buses.length;
    this.susceptances = new SusceptanceMatrix(network, pattern);
    this.out = workspace.allocate(2 * n);
    this.response = { perMw: this.out.subarray(0, n), perMvar: this.out.subarray(n) };
  }

  refresh(inService: InService): this {
    this.inService = inService;
    return this;
  }

  get theveninReactancePu(): ArrayLike<number> {
    if (!this.outdated) return this.reactances;
    this.susceptances.follow(this.inService);
    this.susceptances.factor(this.inService);
    this.outdated = false;
    return (this.reactances = this.susceptances.theveninReactances());
  }

  /** At the near end S = A + T, where A varies with V² there, and T with both voltages and the angle between them. */
  ofFlow(corridor: number): Response {
    const { pFromMw, qFromMvar, pToMw, qToMvar, vmPu } = this.solved;
    const { vector, slot, corridors: records } = this.workspace;
    const { fromBus, toBus } = this.network.corridors[corridor];
    const atFrom = pFromMw[corridor] ** 2 + qFromMvar[corridor] ** 2 >= pToMw[corridor] ** 2 + qToMvar[corridor] ** 2;
    const near = atFrom ? fromBus : toBus;
    const far = atFrom ? toBus : fromBus;
    const p = (atFrom ? pFromMw : pToMw)[corridor] / BASE_MVA;
    const q = (atFrom ? qFromMvar : qToMvar)[corridor] / BASE_MVA;
    const size = Math.sqrt(p * p + q * q) || 1;
    const own = CORRIDOR_SIZE * corridor + (atFrom ? Y_FROM_FROM : Y_TO_TO);
    const weight = this.circuits[corridor] * vmPu[near] ** 2;
    const ownAlong = (weight * (p * records[own] - q * records[own + 1])) / size;
    const byAngle = (-weight * (q * records[own] + p * records[own + 1])) / size;
    vector.fill(0);
    vector[slot[near]] = byAngle;
    vector[slot[far]] = -byAngle;
    vector[slot[near] + 1] = size + ownAlong;
    vector[slot[far] + 1] = size - ownAlong;
    return this.respond();
  }

  ofVoltage(bus: number): Response {
    const { vector, slot } = this.workspace;
    vector.fill(0);
    vector[slot[bus] + 1] = this.solved.vmPu[bus] / BASE_MVA;
    return this.respond();
  }

  /** The active power of S = A + T, as in `ofFlow`, summed over the bus's corridors. */
  ofReference(bus: number): Response {
    const { pFromMw, qFromMvar, pToMw, qToMvar, vmPu } = this.solved;
    const { vector, slot, corridors: records } = this.workspace;
    vector.fill(0);
    for (const corridor of this.inService.incident[bus]) {
      const { fromBus, toBus } = this.network.corridors[corridor];
      const [atFrom, far] = [fromBus === bus, slot[fromBus + toBus - bus]];
      const own = CORRIDOR_SIZE * corridor + (atFrom ? Y_FROM_FROM : Y_TO_TO);
      const weight = this.circuits[corridor] * vmPu[bus] ** 2;
      const p = (atFrom ? pFromMw : pToMw)[corridor] / BASE_MVA;
      const q = (atFrom ? qFromMvar : qToMvar)[corridor] / BASE_MVA;
      vector[far] += q + weight * records[own + 1];
      vector[far + 1] += p - weight * records[own];
      vector[slot[bus] + 1] += p + weight * records[own];
    }
    vector[slot[bus] + 1] += (2 * this.network.buses[bus].gsMw * vmPu[bus] ** 2) / BASE_MVA;
    this.respond();
    this.out[bus] = -1;
    return this.response;
  }

  private respond(): Response {
    this.workspace.kernel.solveTransposed();
    this.workspace.gather(this.workspace.vector, this.out);
    return this.response;
  }
}
