import type { Bus } from './network.js';

/** What a bus's loads draw at a voltage. */
export function demandAt(bus: Bus, vmPu: number): { pMw: number; qMvar: number } {
  const factor = (current = 0, admittance = 0): number => 1 + current * (vmPu - 1) + admittance * (vmPu * vmPu - 1);
  return {
    pMw: bus.pdMw * factor(bus.pCurrentShare, bus.pAdmittanceShare),
    qMvar: bus.qdMvar * factor(bus.qCurrentShare, bus.qAdmittanceShare),
  };
}

export function dependsOnVoltage(bus: Bus): boolean {
  return Boolean(bus.pCurrentShare || bus.qCurrentShare || bus.pAdmittanceShare || bus.qAdmittanceShare);
}
