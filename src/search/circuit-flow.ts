import { BASE_MVA, type Corridor } from '../grid/network.js';
import type { Converged } from '../simulation/simulator.js';

/** The MW that a circuit would take from its from bus if building it moved no angle. 0 beside a dead bus. */
export function flowFromAnglesMw(corridor: Corridor, { vaRad, vmPu }: Converged): number {
  const { fromBus, toBus, shiftDeg } = corridor;
  const angle = vaRad[fromBus] - vaRad[toBus] - (shiftDeg * Math.PI) / 180;
  return (BASE_MVA * vmPu[fromBus] * vmPu[toBus] * angle) / reactancePu(corridor);
}

export function reactancePu({ xPu, rPu, tap }: Corridor): number {
  return (xPu || rPu) * tap;
}
