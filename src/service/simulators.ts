import { pathToFileURL } from 'node:url';
import { InputError } from '../grid/fault.js';
import { BUILT_IN_SIMULATORS } from '../simulation/built-in.js';
import type { SimulatorFactory } from '../simulation/simulator.js';

/** `Config.simulators`: plain data, which can be handed to a thread. */
export type SimulatorModules = Readonly<Record<string, string>>;

export function simulatorNames(modules: SimulatorModules): string[] {
  return [...BUILT_IN_SIMULATORS.keys(), ...Object.keys(modules)];
}

/** Throws an `InputError` for `settings.simulator` unless it is built in or registered. */
export function checkSimulator(name: string, modules: SimulatorModules): void {
  const names = simulatorNames(modules);
  if (names.includes(name)) return;
  const message = `There is no simulator "${name}". Choose one of ${names.join(', ')}.`;
  throw new InputError([{ message, field: ['settings', 'simulator'] }]);
}

/** A module may be slow or faulty, so call this in a worker thread. */
export async function loadSimulator(name: string, modules: SimulatorModules): Promise<SimulatorFactory> {
  checkSimulator(name, modules);
  const factory = BUILT_IN_SIMULATORS.get(name) ?? (await import(pathToFileURL(modules[name]).href)).default;
  if (typeof factory === 'function') return factory;
  throw new Error(`The module of the simulator "${name}" must have a function as its default export.`);
}
