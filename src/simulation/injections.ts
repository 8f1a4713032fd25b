import { BASE_MVA, type Network } from '../grid/network.js';
import { netInjectionsMw } from '../grid/topology.js';
import type { KernelMemory } from './kernel-memory.js';

/** What each bus is to inject, but for the reactive power of the units that hold a voltage. */
export class ScheduledInjections {
  /** A bus array, with all the units of `network`. */
  private readonly whole: Float64Array;
  private network?: Network;

  constructor(private readonly workspace: KernelMemory) {
    this.whole = new Float64Array(workspace.scheduled.length);
  }

  /** Sets the kernel's `scheduled`. */
  write(network: Network, lostGenerators: readonly number[]): void {
    const { slot, scheduled } = this.workspace;
    if (network !== this.network) this.read(network);
    scheduled.set(this.whole);
    for (const generator of new Set(lostGenerators)) {
      const { bus, inService, regulating, pgMw, qgMvar } = network.generators[generator];
      if (inService && network.buses[bus].inService) scheduled[slot[bus]] -= pgMw / BASE_MVA;
      if (inService && !regulating) scheduled[slot[bus] + 1] -= qgMvar / BASE_MVA;
    }
  }

  private read(network: Network): void {
    const { whole } = this;
    const { slot } = this.workspace;
    const injectionsMw = netInjectionsMw((this.network = network));
    for (let bus = 0; bus < slot.length; bus++) {
      whole[slot[bus]] = injectionsMw[bus] / BASE_MVA;
      whole[slot[bus] + 1] = -network.buses[bus].qdMvar / BASE_MVA;
    }
    for (const { bus, inService, regulating, qgMvar } of network.generators) {
      if (inService && !regulating) whole[slot[bus] + 1] += qgMvar / BASE_MVA;
    }
  }
}
