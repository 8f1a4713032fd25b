// The library: the search, the simulators and the file readers, with no database. docs/library.md describes it.
export { readNetwork } from './formats/read.js';
export type { CandidateRule, Imported, InputFile, ReadOptions } from './formats/read.js';
export { ImportError, type Notice } from './formats/report.js';
export { type Fault, InputError } from './grid/fault.js';
export type { BusFlow, CorridorFlow, Flows, GeneratorFlow } from './grid/flows.js';
export {
  type Bus,
  type Corridor,
  type Generator,
  makeBus,
  makeCorridor,
  makeGenerator,
  type Network,
} from './grid/network.js';
export {
  compareObjectives,
  type FailureReason,
  isFeasible,
  type Objective,
  type Violations,
} from './grid/objective.js';
export { type Addition, type Additions, additionsOf, emptyPlan, type Plan, planOf } from './grid/plan.js';
export { applyScenario, makeScenario, type Scenario, withDispatch } from './grid/scenario.js';
export { resolveSettings, type Settings, type SettingsInput } from './grid/settings.js';
export type { Solution, StopReason } from './grid/solution.js';
export { assessPlan, justifyPlan, solveCase } from './search/assess.js';
export type { Assessment, BusViolation, CaseResult, Justification, Overload } from './search/findings.js';
export { optimize } from './search/optimize.js';
export type { Case, Problem, SearchOptions, SearchResult } from './search/problem.js';
export { acSimulator, dcSimulator } from './simulation/built-in.js';
export { INTACT } from './simulation/simulator.js';
export type {
  Converged,
  Failed,
  Response,
  Sensitivities,
  Simulation,
  Simulator,
  SimulatorFactory,
  SimulatorOptions,
} from './simulation/simulator.js';
