import type { Network } from '../grid/network.js';
import type { Config } from './config.js';
import { usableCores } from './cores.js';

export const MAX_THREADS = 1024;

/** About what a thread takes for its code, and for each bus of each scenario. */
const MEGABYTES_PER_THREAD = 40;
const MEGABYTES_PER_BUS = 0.005;
/** The rest of a run's memory is for the search itself. */
const THREADS_SHARE_OF_MEMORY = 0.5;

/** The most threads to give a problem that has the machine to itself. */
export function threadsFor(
  { network, scenarios }: { network: Network; scenarios: readonly unknown[] },
  { threads, maxRunMegabytes }: Pick<Config, 'threads' | 'maxRunMegabytes'>,
): number {
  const each = MEGABYTES_PER_THREAD + MEGABYTES_PER_BUS * network.buses.length * scenarios.length;
  return Math.min(threads ?? usableCores(), 1 + Math.floor((THREADS_SHARE_OF_MEMORY * maxRunMegabytes) / each));
}
