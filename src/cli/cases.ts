// Solved cases as the commands print them, in JSON and in words.
import { counted, formatNumber } from '../formats/words.js';
import { formatCount } from '../formats/report.js';
import type { CaseKind } from '../grid/criteria.js';
import { describeCase, describeLimit, type LimitCheck } from '../grid/limit-check.js';
import { rankingViolationsOf } from '../grid/measures.js';
import { isFeasible } from '../grid/objective.js';
import type { Settings } from '../grid/settings.js';
import type { CaseResult } from '../search/findings.js';
import { criteriaAsFlags } from './problem/criteria-options.js';

type Scenarios = readonly { name: string }[];

/** With its scenario's name in place of its position. */
export type WithScenarioName<T> = Omit<T, 'scenario'> & { scenario: string };

export function withScenarioName<T extends { scenario: number }>(scenarios: Scenarios, one: T): WithScenarioName<T> {
  return { ...one, scenario: scenarios[one.scenario].name };
}

export interface CaseLabel {
  scenario: string;
  kind: CaseKind;
  contingency: string | null;
}

/** The figures are null unless it converged. */
export interface PrintedCase extends CaseLabel, ReturnType<typeof rankingViolationsOf> {
  converged: boolean;
  lostLoadMw: number | null;
  maxLoading: number | null;
  minVmPu: number | null;
  maxVmPu: number | null;
  feasible: boolean;
  waived: boolean;
  /** Its worst violation or, where there is none, its most loaded corridor. */
  worst: WithScenarioName<LimitCheck> | null;
}

export function printedCase(scenarios: Scenarios, one: CaseResult): PrintedCase {
  const { kind, contingency, converged, maxLoading, minVmPu, maxVmPu, waived, worst } = one;
  return {
    ...{ scenario: scenarios[one.scenario].name, kind, contingency, converged },
    ...rankingViolationsOf(one),
    lostLoadMw: converged ? one.lostLoadMw : null,
    ...{
      maxLoading,
      minVmPu,
      maxVmPu,
      feasible: isFeasible(one),
      waived,
      worst: worst && withScenarioName(scenarios, worst),
    },
  };
}

export type CaseDescriber = (one: CaseLabel) => string;

/** Says which case it is, with its scenario where there are several. */
export function caseDescriber(scenarios: readonly unknown[]): CaseDescriber {
  return (one) => `${describeCase(one)}${scenarios.length > 1 ? ` (${one.scenario})` : ''}`;
}

/** Such as "1-2 at 104.2% of 100 MVA, with unit g1 out". */
export function describeCheck(check: WithScenarioName<LimitCheck>, where: CaseDescriber): string {
  return `${describeLimit(check)}, ${where(check)}`;
}

const NOUNS: Record<CaseKind, [string, string]> = {
  INTACT: ['intact', 'intact'],
  CIRCUITS: ['circuit outage', 'circuit outages'],
  GENERATORS: ['unit outage', 'unit outages'],
  LISTED: ['listed contingency', 'listed contingencies'],
};

/** Such as "4 cases under --criteria circuits: 1 intact, 3 circuit outages." Without cases, it names the rules alone. */
export function describeScope({ criteria, security }: Settings, cases: readonly PrintedCase[]): string {
  const rules = criteria ? criteriaAsFlags({ ...criteria, waivers: null }) : '--security n-1';
  if (!criteria && security === 'NONE') return 'Only the intact network is judged. For N-1, give --criteria standard.';
  if (cases.length === 0) return `Judged under ${rules}.`;
  const kinds = Object.entries(NOUNS).flatMap(([kind, nouns]) => {
    const count = cases.filter((one) => one.kind === kind).length;
    return count > 0 ? counted(count, ...nouns) : [];
  });
  const waived = cases.filter((one) => one.waived).length;
  const waivers = waived > 0 ? `, of which ${formatCount(waived)} waived` : '';
  return `Judged under ${rules} in ${counted(cases.length, 'case')}${waivers}: ${kinds.join(', ')}.`;
}

/** Demand that is cut off breaks no limit by default, so a feasible plan may hide much of it. */
export function describeLostLoad(
  { criteria }: Settings,
  cases: readonly PrintedCase[],
  where: CaseDescriber,
): string | null {
  const losing = cases.filter(({ lostLoadMw }) => lostLoadMw! > 0).sort((a, b) => b.lostLoadMw! - a.lostLoadMw!);
  if (!criteria || losing.length === 0) return null;
  const most = `${losing.length > 1 ? 'up to ' : ''}${formatNumber(losing[0].lostLoadMw!, 1)} MW ${where(losing[0])}`;
  const allowed = criteria.maxLostLoadMw === null ? ' That is allowed unless --max-lost-load-mw limits it.' : '';
  return `Demand is cut off in ${counted(losing.length, 'case')}: ${most}.${allowed}`;
}
