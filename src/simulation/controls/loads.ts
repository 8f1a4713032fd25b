import { demandAt, dependsOnVoltage } from '../../grid/demand.js';
import { BASE_MVA, type Network } from '../../grid/network.js';
import type { AdmittanceMatrix } from '../admittance.js';
import type { KernelMemory } from '../kernel-memory.js';

/**
 * Loads that vary with the voltage, as a constant power and an admittance. A constant current is split evenly between the
 * two, which has the right value and slope at 1 pu, so the admittance needs little correcting afterwards.
 */
export class VoltageDependentLoads {
  /** The network with only the constant power as its demand. */
  constant!: Network;
  readonly buses: number[];

  constructor(
    private network: Network,
    private readonly workspace: KernelMemory,
    private readonly admittances: AdmittanceMatrix,
  ) {
    this.buses = [...network.buses.keys()].filter((bus) => dependsOnVoltage(network.buses[bus]));
    this.reschedule(network);
  }

  /** Takes in another demand and schedule. */
  reschedule(network: Network): void {
    this.network = this.constant = network;
    if (this.buses.length === 0) return;
    const rest = (current = 0, admittance = 0): number => 1 - current / 2 - admittance;
    const buses = network.buses.map((bus) => {
      if (!dependsOnVoltage(bus)) return bus;
      const pdMw = bus.pdMw * rest(bus.pCurrentShare, bus.pAdmittanceShare);
      return { ...bus, pdMw, qdMvar: bus.qdMvar * rest(bus.qCurrentShare, bus.qAdmittanceShare) };
    });
    this.constant = { ...network, buses };
  }

  /** Makes each admittance right for the present voltage, and gives the largest change in pu. */
  adjust(): number {
    const { polar, slot } = this.workspace;
    let largest = 0;
    for (const bus of this.buses) {
      const vmPu = polar[slot[bus] + 1] || 1;
      const { pMw, qMvar } = demandAt(this.network.buses[bus], vmPu);
      const { pdMw, qdMvar } = this.constant.buses[bus];
      const scale = 1 / (BASE_MVA * vmPu * vmPu);
      largest = Math.max(largest, this.admittances.setLoad(bus, (pMw - pdMw) * scale, (qdMvar - qMvar) * scale));
    }
    return largest;
  }
}
