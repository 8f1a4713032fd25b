import { AcSimulator } from './ac.js';
import { DcSimulator } from './dc.js';
import type { SimulatorFactory } from './simulator.js';

export const acSimulator: SimulatorFactory = (network, options) => new AcSimulator(network, options);
export const dcSimulator: SimulatorFactory = (network, options) => new DcSimulator(network, options?.controls);

const url = new URL('../../dist/simulation/built-in.js', import.meta.url).href;
acSimulator.source = { url, name: 'acSimulator' };
dcSimulator.source = { url, name: 'dcSimulator' };

export const BUILT_IN_SIMULATORS: ReadonlyMap<string, SimulatorFactory> = new Map([
  ['ac', acSimulator],
  ['dc', dcSimulator],
]);
