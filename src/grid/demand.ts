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

export function isPowerFactor(factor: number): boolean {
  return factor !== 0 && Math.abs(factor) <= 1;
}

/** The Mvar that go with this many MW at a power factor, which lags unless it is negative. */
export function mvarAt(mw: number, factor: number): number {
  return (mw * Math.sqrt(1 - factor ** 2)) / factor;
}
