// The library: the search, the simulators and the file readers, with no database. docs/library.md describes it.
export { readNetwork } from './formats/read.js';
export type { CandidateRule, ColumnReading, HeadingMapping, Imported, InputFile, ReadOptions } from './formats/read.js';
export { ImportError, type Notice } from './formats/report.js';
export type { SeriesOptions } from './formats/series/options.js';
export { type ImportedSeries, readSeries } from './formats/series/read.js';
export { type CaseKind, type Criteria, type CriteriaInput, STANDARD_CRITERIA } from './grid/criteria.js';
export { applyPlan } from './grid/apply-plan.js';
export { type Decision, decisionsOf } from './grid/decisions.js';
export type { Compensator, Converter, Link, SwitchedShunt, TapChanger } from './grid/devices.js';
export { type Fault, InputError } from './grid/fault.js';
export type { BusFlow, CorridorFlow, Flows, GeneratorFlow } from './grid/flows.js';
export type { InService } from './grid/in-service.js';
export {
  describeCase,
  describeLimit,
  describeUnmendable,
  type LimitCheck,
  type UnmendableCase,
  waiversFor,
} from './grid/limit-check.js';
export {
  type Bus,
  type Contingency,
  type Corridor,
  type Generator,
  makeBus,
  makeContingency,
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
export { type Addition, type Additions, additionsOf, type Build, buildsOf, planOf } from './grid/additions.js';
export { emptyPlan, type Plan } from './grid/plan.js';
export { checkProjects } from './grid/project-checks.js';
export { makeProject, makeUprate, type Project, type Work } from './grid/projects.js';
export { applyScenario, makeScenario, type Scenario, withDispatch } from './grid/scenario.js';
export {
  describeFailingHour,
  type DurationCurve,
  type FailingHour,
  holdsInEveryHour,
  type HourlyCheck,
} from './grid/series/check.js';
export { Hours } from './grid/series/hours.js';
export type { Profile, Series } from './grid/series/series.js';
export { resolveSettings, type Settings, type SettingsInput } from './grid/settings.js';
export type { Solution, StopReason } from './grid/solution.js';
export { type Horizon, horizonOf, yearsOf } from './grid/years.js';
export { assessPlan, justifyPlan, solveCase } from './search/assess.js';
export { worstFirst } from './search/case-order.js';
export { type Benefit, benefitsOf } from './search/dispatch/benefits.js';
export { dispatchPlan, type ScenarioDispatch } from './search/dispatch/report.js';
export type {
  Assessment,
  BusViolation,
  CaseResult,
  Justification,
  Overload,
  PlanWarning,
  Reason,
  Review,
} from './search/findings.js';
export { chooseHours } from './search/hourly/choose-hours.js';
export {
  type HourlyOptions,
  type HourlyRequest,
  type HourlyResult,
  type HourlyRound,
  planHourly,
} from './search/hourly/plan-hourly.js';
export { optimize } from './search/optimize.js';
export type {
  Case,
  Checkpoint,
  Problem,
  SearchOptions,
  SearchResult,
  SweepOptions,
  SweepProgress,
} from './search/problem.js';
export { reviewPlan } from './search/review.js';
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
