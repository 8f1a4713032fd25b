import { DECISION_KINDS, KINDS_IN_ORDER } from '../../grid/decisions.js';
import type { StopReason } from '../../grid/solution.js';
import {
  type CaseDescriber,
  caseDescriber,
  describeCheck,
  describeLostLoad,
  describeScope,
  type PrintedCase,
} from '../cases.js';
import { alignColumns } from '../columns.js';
import { counted, formatCost, formatNumber, joinParagraphs } from '../words.js';
import type { BestPlan, NamedReason, Result } from './result.js';
import { describeShortfall, isAllGivenUp, limitReached, listUnderHeading } from './shortfall.js';

/** Of ratings, and of voltages. */
const MARGINS_SHOWN = 3;

const STOPPED: Record<StopReason, string> = {
  FINISHED: 'ended by itself',
  OPTIMAL: 'proved its plan the cheapest in the DC model',
  INFEASIBLE: 'proved that no plan is feasible in the DC model',
  MAX_EVALUATIONS: 'reached its limit of evaluations',
  MAX_SECONDS: 'reached its time limit',
  CANCELLED: 'was cancelled',
};

/** A result and the cases of its plan, for a person to read. */
export function describeResult(result: Result, cases: PrintedCase[]): string {
  const { id, best, dispatch, dcLowerBound, settings, scenarios, resumedFromBest } = result;
  const where = caseDescriber(scenarios);
  const effort = `${formatNumber(result.evaluations)} evaluated in ${result.elapsedSeconds.toFixed(1)} s`;
  const problem = `${scenarios.join(', ')} (${settings.simulator})`;
  const outputs = dispatch.map(({ scenario, generator, pgMw }) => [scenario, generator, pgMw.toFixed(2)]);
  return joinParagraphs([
    `Run ${id} on ${problem} ${STOPPED[result.stopReason!]}. Plans: ${effort}.`,
    resumedFromBest,
    best && `${verdictOf(result, best)}\n${describeScope(settings, cases)}`,
    best && buildList(result, best, where),
    outputs.length > 0 && alignColumns([['Scenario', 'Generator', 'MW'], ...outputs]),
    describeMargins(result, where),
    describeLostLoad(settings, cases, where),
    ...describeShortfall(result, where),
    dcLowerBound !== null &&
      `No plan costs less than ${formatCost(dcLowerBound, result.costUnit)} in the DC model. That is no bound for AC.`,
    // The import's warnings were printed before the search.
    ...result.warnings.map((warning) => 'kind' in warning && `Warning: ${warning.message}`),
  ]);
}

function verdictOf(result: Result, { id, feasible, cost, circuits, shunts }: BestPlan): string {
  const builds = circuits.length + shunts.length > 0 ? `costs ${formatCost(cost, result.costUnit)}` : 'builds nothing';
  if (feasible) return `The best plan, solution ${id}, is feasible and ${builds}.`;
  const none = 'No feasible plan was found';
  const flag = limitReached(result);
  if (isAllGivenUp(result)) {
    const contingencies = result.unmendable.filter(({ kind }) => kind !== 'INTACT').length;
    const limits = result.unmendable.length - contingencies;
    const givenUp = [
      ...(limits > 0 ? [`${counted(limits, 'limit')} of the intact network`] : []),
      ...(contingencies > 0 ? [counted(contingencies, 'case')] : []),
    ].join(' and ');
    const rest = `The cheapest plan found for all the rest${flag ? ` within ${flag}` : ''}, solution ${id}, ${builds}.`;
    return `${none}: ${givenUp} could not be mended. ${rest}`;
  }
  if (!flag) return `${none}. The nearest, solution ${id}, ${builds}.`;
  return `${none} before ${flag} ended the search: a longer one may find one. The nearest, solution ${id}, ${builds}.`;
}

function buildList({ reasons, costUnit }: Result, best: BestPlan, where: CaseDescriber): string | null {
  const why = (kind: NamedReason['kind'], key: string): string => {
    const need = reasons.find((reason) => reason.kind === kind && reason.key === key)?.need;
    if (need === undefined) return '';
    return need ? describeCheck(need, where) : 'no limit is the worse for it';
  };
  const rows = KINDS_IN_ORDER.flatMap((kind) => {
    const { list, label } = DECISION_KINDS[kind];
    return best[list].map(({ key, added, cost }) => [`${label} ${key}`, added, formatNumber(cost), why(kind, key)]);
  });
  const header = [
    'Build',
    'Added',
    costUnit ? `Cost, ${costUnit}` : 'Cost',
    reasons.length > 0 ? 'With one fewer' : '',
  ];
  return rows.length > 0 ? alignColumns([header, ...rows.map((row) => row.map(String))]) : null;
}

function describeMargins({ margins }: Result, where: CaseDescriber): string | null {
  const tightest = [true, false].flatMap((ratings) =>
    margins.filter(({ limit }) => (limit === 'RATING') === ratings).slice(0, MARGINS_SHOWN),
  );
  return listUnderHeading(
    'Tightest margins:',
    tightest.map((one) => describeCheck(one, where)),
  );
}
