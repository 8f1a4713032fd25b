import type { SimulatorSource } from '../../simulation/simulator.js';
import type { OutageCase } from '../cases/cases.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { Problem } from '../problem.js';
import type { JobName } from './jobs.js';

/** What a thread opens its site from. */
export interface Opening extends Omit<Problem, 'simulator'> {
  source: SimulatorSource;
  cases: OutageCase[];
  /** By scenario. */
  existing: ScenarioSolver['existing'][];
}

/** The places in `Batch.control`: the next item that no thread has taken, and 1 once the batch is to end. */
export const NEXT = 0;
export const STOPPED = 1;

export interface Batch {
  id: number;
  name: JobName;
  count: number;
  /** What is common, and the items. */
  input: Uint8Array;
  control: Int32Array;
}

export interface Reply {
  batch: number;
  item: number;
  /** Null if the job threw. */
  result: Uint8Array | null;
}
