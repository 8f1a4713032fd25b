import type { ColumnReading, Imported } from '../../formats/read.js';
import { DECISION_KINDS, type DecisionKind, decisionsOf } from '../../grid/decisions.js';
import { type LimitCheck, type UnmendableCase, waiversFor } from '../../grid/limit-check.js';
import { type MeasureSummary, summaryOf } from '../../grid/measures.js';
import type { Network } from '../../grid/network.js';
import type { Addition, Additions } from '../../grid/additions.js';
import type { Plan } from '../../grid/plan.js';
import { type Settings, withControls } from '../../grid/settings.js';
import { worstFirst } from '../../search/case-order.js';
import type { Assessment, PlanWarning, Reason, Review } from '../../search/findings.js';
import type { Case, Problem } from '../../search/problem.js';
import { INTACT } from '../../simulation/simulator.js';
import type { Run, Solution } from '../../store/generated/index.js';
import type { NewWarning } from '../../store/networks/networks.js';
import { type CaseLabel, type PrintedCase, printedCase, type WithScenarioName, withScenarioName } from '../cases.js';
import { notableColumns } from '../headings/readings.js';
import type { RunOutcome } from './outcome.js';

type ProblemData = Omit<Problem, 'simulator'>;
type PricedAddition = Addition & { cost: number };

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
export interface NamedReason extends Addition {
  kind: DecisionKind;
  need: WithScenarioName<LimitCheck> | null;
}

export interface BestPlan extends Pick<Solution, 'sequence' | 'converged' | 'feasible'>, MeasureSummary {
  id: string;
  circuits: PricedAddition[];
  shunts: PricedAddition[];
  projects: PricedAddition[];
}

/** What `optimize` prints. Its names are those of the GraphQL `Run`. */
export interface Result extends Pick<
  Run,
  'status' | 'stopReason' | 'evaluations' | 'treeNodes' | 'elapsedSeconds' | 'dcLowerBound' | 'resumedFromBest'
> {
  id: string;
  networkId: string;
  scenarios: string[];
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
}

/** The result, and all the cases of its plan, worst first. */
export function resultOf(
  { run, best, plan, dispatch, unmendable }: RunOutcome,
  review: Review | null,
  problem: ProblemData,
  { warnings, columns }: Pick<Imported, 'warnings' | 'columns'>,
): { result: Result; cases: PrintedCase[] } {
  const { network, scenarios, settings } = problem;
  const { status, stopReason, evaluations, treeNodes, elapsedSeconds, dcLowerBound, resumedFromBest } = run;
  const cases = (review?.assessment.cases ?? []).toSorted(worstFirst).map((one) => printedCase(scenarios, one));
  const violated = cases.filter(({ feasible, waived }) => !feasible && !waived);
  const waivable = violated.every(({ kind }) => kind !== 'INTACT' && settings.criteria);
  const result: Result = {
    id: String(run.id),
    networkId: String(run.networkId),
    ...{ status, stopReason, evaluations, treeNodes, elapsedSeconds, dcLowerBound, resumedFromBest },
    best: best && bestOf(network, best, plan),
    violations: review && !best!.feasible ? violationsOf(problem, review.assessment, violated) : null,
    dispatch: (dispatch ?? []).flatMap((outputs, k) =>
      outputs.map((pgMw, unit) => ({ scenario: scenarios[k].name, generator: network.generators[unit].key, pgMw })),
    ),
    scenarios: scenarios.map(({ name }) => name),
    settings: withControls(settings),
    controlsByDefault: settings.controls == null,
    costUnit: network.costUnit ?? null,
    warnings: [...warnings, ...(review?.warnings ?? []).map(({ message, kind }) => ({ message, kind }))],
    columns: notableColumns(columns),
    unmendable: unmendable.map((one) => withScenarioName(scenarios, one)),
    reasons: reasonsOf(problem, review?.reasons ?? []),
    margins: (review?.assessment.margins ?? []).map((one) => withScenarioName(scenarios, one)),
    suggestedWaivers: review && waivable ? waiversFor(violated) : null,
    waivedViolations: cases.filter(({ feasible, waived }) => !feasible && waived),
  };
  return { result, cases };
}

function reasonsOf({ network, scenarios }: ProblemData, reasons: readonly Reason[]): NamedReason[] {
  const decisions = decisionsOf(network);
  return reasons.map(({ variable, added, need }) => {
    const { kind, key } = decisions[variable];
    return { kind, key, added, need: need && withScenarioName(scenarios, need) };
  });
}

function bestOf(network: Network, solution: Solution, plan: Plan): BestPlan {
  const { runId, sequence, converged, feasible } = solution;
  const additions: Pick<BestPlan, keyof Additions> = { circuits: [], shunts: [], projects: [] };
  decisionsOf(network).forEach(({ kind, key, cost }, variable) => {
    const added = plan[variable];
    if (added > 0) additions[DECISION_KINDS[kind].list].push({ key, added, cost: added * cost });
  });
  return { id: `${runId}-${sequence}`, sequence, converged, feasible, ...summaryOf(solution), ...additions };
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
