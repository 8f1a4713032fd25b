import type { ColumnReading } from '../../formats/read.js';
import type { DecisionKind } from '../../grid/decisions.js';
import { type LimitCheck, type UnmendableCase, waiversFor } from '../../grid/limit-check.js';
import { type MeasureSummary, summaryOf } from '../../grid/measures.js';
import type { Network } from '../../grid/network.js';
import { type Build, buildsOf } from '../../grid/additions.js';
import { PlanRules } from '../../grid/plan-rules.js';
import type { Plan } from '../../grid/plan.js';
import { type Settings, withControls } from '../../grid/settings.js';
import { horizonOf, yearsOf } from '../../grid/years.js';
import { worstFirst } from '../../search/case-order.js';
import type { Benefit } from '../../search/dispatch/benefits.js';
import type { Assessment, PlanWarning, Reason } from '../../search/findings.js';
import type { Case, Problem } from '../../search/problem.js';
import { INTACT } from '../../simulation/simulator.js';
import type { Run, Solution } from '../../store/generated/index.js';
import type { NewWarning } from '../../store/networks/networks.js';
import { type CaseLabel, type PrintedCase, printedCase, type WithScenarioName, withScenarioName } from '../cases.js';
import { notableColumns } from '../headings/readings.js';
import type { ReviewOutcome, RunOutcome } from './outcome.js';

type ProblemData = Omit<Problem, 'simulator'>;
type PricedAddition = Pick<Build, 'key' | 'added' | 'year' | 'cost' | 'presentValue'>;

/** A case, in the user's own names. `outage` is the corridor in a case of the kind CIRCUITS. */
export interface NamedCase extends CaseLabel {
  outage: string | null;
}

/** Where a plan falls short, each element in its worst case. Waived cases do not count. */
export interface PrintedViolations {
  failedCases: NamedCase[];
  overloads: (NamedCase & { corridor: string; overloadMva: number; loading: number })[];
  buses: (NamedCase & { bus: string; vmPu: number; unservedMw: number })[];
  /** Every case in violation, worst first. */
  cases: PrintedCase[];
}

/** Why the plan has an addition: a limit that breaks, or gets worse, with one fewer. Null if none does. */
export interface NamedReason extends Pick<Build, 'kind' | 'key' | 'added' | 'year'> {
  needYear: number | null;
  need: WithScenarioName<LimitCheck> | null;
  /** As in `Benefit`. Missing unless the dispatch is economic and the review had the time. */
  benefit?: number | null;
  ratio?: number | null;
}

export interface PlannedBuild extends Build {
  committed: boolean;
  /** Missing unless the plan was reviewed. */
  reason?: NamedReason;
}

/** What the report for people takes beside the result. */
export interface Details {
  network: Network;
  builds: PlannedBuild[];
  /** All the plan's, worst first. */
  cases: PrintedCase[];
}

export interface BestPlan extends Pick<Solution, 'sequence' | 'converged' | 'feasible'>, MeasureSummary {
  id: string;
  circuits: PricedAddition[];
  shunts: PricedAddition[];
  projects: Omit<PricedAddition, 'added'>[];
}

/** What `optimize` prints. Its names are those of the GraphQL `Run`. */
export interface Result extends Pick<
  Run,
  | 'status'
  | 'stopReason'
  | 'evaluations'
  | 'treeNodes'
  | 'elapsedSeconds'
  | 'dcLowerBound'
  | 'resumedFromBest'
  | 'storageBytes'
> {
  id: string;
  networkId: string;
  problemId: string | null;
  scenarios: string[];
  years: number[];
  settings: Settings;
  /** Whether `settings.controls` was left to follow the criteria. */
  controlsByDefault: boolean;
  costUnit: string | null;
  best: BestPlan | null;
  /** Null unless the run completed with a best plan that is not feasible. */
  violations: PrintedViolations | null;
  dispatch: { scenario: string; generator: string; pgMw: number }[];
  warnings: (NewWarning | PlanWarning)[];
  /** The columns of the tables that were not read under their own name and unit. */
  columns: ColumnReading[];
  unmendable: WithScenarioName<UnmendableCase>[];
  /** These take the simulator, and so are empty unless the run completed. */
  reasons: NamedReason[];
  margins: WithScenarioName<LimitCheck>[];
  waivedViolations: PrintedCase[];
  /** The further waivers under which the plan is feasible. Null if none can do that, or the run did not complete. */
  suggestedWaivers: string[] | null;
  /** What the review had no time for. Without the ASSESSMENT there are no violations, margins or reasons at all. */
  leftOut: ReviewOutcome['leftOut'];
}

export function resultOf(
  { run, best, plan, dispatch, unmendable }: RunOutcome,
  { review, benefits = [], leftOut }: ReviewOutcome,
  problem: ProblemData,
  { warnings, columns }: { warnings: NewWarning[]; columns: ColumnReading[] },
): { result: Result; details: Details } {
  const { network, scenarios, settings } = problem;
  const { status, stopReason, evaluations, treeNodes, elapsedSeconds, dcLowerBound, resumedFromBest } = run;
  const cases = (review?.assessment.cases ?? []).toSorted(worstFirst).map((one) => printedCase(scenarios, one));
  const violated = cases.filter(({ feasible, waived }) => !feasible && !waived);
  const waivable = violated.every(({ kind }) => kind !== 'INTACT' && settings.criteria);
  const builds = plannedBuilds(problem, plan, review?.reasons ?? [], benefits);
  const result: Result = {
    id: String(run.id),
    networkId: String(run.networkId),
    problemId: run.problemId,
    ...{ status, stopReason, evaluations, treeNodes, elapsedSeconds, dcLowerBound, resumedFromBest },
    storageBytes: run.storageBytes,
    best: best && bestOf(best, builds),
    violations: review && !best!.feasible ? violationsOf(problem, review.assessment, violated) : null,
    dispatch: (dispatch ?? []).flatMap((outputs, k) =>
      outputs.map((pgMw, unit) => ({ scenario: scenarios[k].name, generator: network.generators[unit].key, pgMw })),
    ),
    scenarios: scenarios.map(({ name }) => name),
    years: yearsOf(scenarios),
    settings: withControls(settings),
    controlsByDefault: settings.controls == null,
    costUnit: network.costUnit ?? null,
    warnings: [...warnings, ...(review?.warnings ?? []).map(({ message, kind }) => ({ message, kind }))],
    columns: notableColumns(columns),
    unmendable: unmendable.map((one) => withScenarioName(scenarios, one)),
    reasons: builds.flatMap(({ reason }) => reason ?? []),
    margins: (review?.assessment.margins ?? []).map((one) => withScenarioName(scenarios, one)),
    suggestedWaivers: review && waivable ? waiversFor(violated) : null,
    waivedViolations: cases.filter(({ feasible, waived }) => !feasible && waived),
    leftOut,
  };
  return { result, details: { network, builds, cases } };
}

function plannedBuilds(
  problem: ProblemData,
  plan: Plan,
  reasons: readonly Reason[],
  benefits: readonly Benefit[],
): PlannedBuild[] {
  const { network, scenarios, settings } = problem;
  const horizon = horizonOf(problem);
  const rules = new PlanRules(network, horizon, settings);
  const byVariable = new Map(reasons.map((reason) => [reason.variable, reason]));
  const savings = new Map(benefits.map(({ variable, benefit, ratio }) => [variable, { benefit, ratio }]));
  return buildsOf(network, plan, horizon).map((build) => {
    const { variable, kind, key, added, year } = build;
    const found = byVariable.get(variable);
    const need = found?.need ? withScenarioName(scenarios, found.need) : null;
    const reason = found && { kind, key, added, year, needYear: found.needYear, need, ...savings.get(variable) };
    return { ...build, committed: rules.committed[variable % rules.count] === 1, reason };
  });
}

function bestOf(solution: Solution, builds: readonly Build[]): BestPlan {
  const { runId, sequence, converged, feasible } = solution;
  const listOf = (wanted: DecisionKind): PricedAddition[] =>
    builds
      .filter(({ kind }) => kind === wanted)
      .map(({ key, added, year, cost, presentValue }) => ({ key, added, year, cost, presentValue }));
  return {
    ...{ id: `${runId}-${sequence}`, sequence, converged, feasible, ...summaryOf(solution) },
    circuits: listOf('CIRCUIT'),
    shunts: listOf('SHUNT'),
    projects: listOf('PROJECT').map(({ key, year, cost, presentValue }) => ({ key, year, cost, presentValue })),
  };
}

function violationsOf(problem: ProblemData, assessment: Assessment, violated: PrintedCase[]): PrintedViolations {
  const { buses, corridors } = problem.network;
  const { cases, overloads, busViolations } = assessment;
  const caseOf = ({ scenario, outage, kind, contingency }: Required<Case>): NamedCase => ({
    ...withScenarioName(problem.scenarios, { scenario, kind, contingency }),
    outage: outage === INTACT ? null : corridors[outage].key,
  });
  return {
    failedCases: cases.filter(({ converged, waived }) => !converged && !waived).map(caseOf),
    overloads: overloads.map((one) => ({
      corridor: corridors[one.corridor].key,
      overloadMva: one.overloadMva,
      loading: one.loading,
      ...caseOf(one),
    })),
    buses: busViolations.map((one) => ({
      bus: buses[one.bus].key,
      vmPu: one.vmPu,
      unservedMw: one.unservedMw,
      ...caseOf(one),
    })),
    cases: violated,
  };
}
