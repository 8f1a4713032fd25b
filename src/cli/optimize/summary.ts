import { counted, formatCost, formatNumber } from '../../formats/words.js';
import { isEconomic } from '../../grid/settings.js';
import type { StopReason } from '../../grid/solution.js';
import { type CaseDescriber, caseDescriber, describeCheck, describeLostLoad, describeScope } from '../cases.js';
import { alignColumns } from '../columns.js';
import { formatBytes, formatPlanCost, joinParagraphs } from '../words.js';
import { describeBuilds, describeOutlays } from './build-list.js';
import type { BestPlan, Details, Result } from './result.js';
import { describeShortfall, isAllGivenUp, isShortOfFunds, limitReached, listUnderHeading } from './shortfall.js';

/** Of ratings, and of voltages. */
const MARGINS_SHOWN = 3;
const OUTPUTS_SHOWN = 30;
const BYTES_WORTH_TELLING = 1e7;

const STOPPED: Record<StopReason, string> = {
  FINISHED: 'ended by itself',
  OPTIMAL: 'proved its plan the cheapest in the DC model',
  INFEASIBLE: 'proved that no plan is feasible in the DC model',
  MAX_EVALUATIONS: 'reached its limit of evaluations',
  MAX_SECONDS: 'reached its time limit',
  CANCELLED: 'was cancelled',
  MAX_STORAGE: 'reached the size that GRIDWRIGHT_MAX_RUN_STORAGE_MEGABYTES allows',
  LOW_DISK_SPACE: 'stopped because the disk is nearly full',
  MAX_SEQUENCE: 'reached the most solutions that a run can number',
};

/** A result for a person to read. */
export function describeResult(result: Result, { network, builds, cases }: Details): string {
  const { id, best, dcLowerBound, settings, scenarios, resumedFromBest } = result;
  const where = caseDescriber(scenarios);
  const effort = `${formatNumber(result.evaluations)} evaluated in ${result.elapsedSeconds.toFixed(1)} s`;
  const problem = `${scenarios.join(', ')} (${settings.simulator})`;
  return joinParagraphs([
    `Run ${id} on ${problem} ${STOPPED[result.stopReason!]}. Plans: ${effort}${result.storageBytes < BYTES_WORTH_TELLING ? '' : `, and stored in ${formatBytes(result.storageBytes)}`}.`,
    resumedFromBest,
    best ? `${verdictOf(result, best)}\n${describeScope(settings, cases)}` : describeNoPlan(result),
    best && isEconomic(settings) && describeTotal(result, best),
    describeBuilds(result, builds, network, where),
    describeOutlays(result, builds),
    describeDispatch(result),
    describeMargins(result, where),
    describeLostLoad(settings, cases, where),
    ...describeShortfall(result, where),
    dcLowerBound !== null &&
      `No plan costs less than ${formatCost(dcLowerBound, result.costUnit)}${isEconomic(settings) ? ' in all' : ''} in the DC model. That is no bound for AC.`,
    describeLeftOut(result),
    // The import's warnings were printed before the search.
    ...result.warnings.map((warning) => 'kind' in warning && `Warning: ${warning.message}`),
  ]);
}

function describeTotal({ costUnit }: Result, { operatingCost, totalCost }: BestPlan): string {
  const [operating, total] = [operatingCost, totalCost].map((cost) => formatCost(cost ?? 0, costUnit));
  return `Operating it costs ${operating}, which makes ${total} in all.`;
}

function describeDispatch({ dispatch, settings }: Result): string | null {
  if (dispatch.length === 0) return null;
  if (isEconomic(settings) && dispatch.length > OUTPUTS_SHOWN)
    return `Its dispatch has ${counted(dispatch.length, 'output')}, which --json lists.`;
  const outputs = dispatch.map(({ scenario, generator, pgMw }) => [scenario, generator, pgMw.toFixed(2)]);
  return alignColumns([['Scenario', 'Generator', 'MW'], ...outputs]);
}

function describeNoPlan(result: Result): string {
  const none = 'It has no plan: it stopped before it had checked one in every case.';
  return limitReached(result) ? `${none} Allow it more ${limitReached(result)}.` : none;
}

const LEFT_OUT: Record<Result['leftOut'][number], string> = {
  ASSESSMENT: "the plan's margins, violations and warnings",
  REASONS: 'the reasons that are not shown',
  BENEFITS: 'what each addition saves',
  AC_CHECK: 'the check of the plan in AC',
};

export function describeLeftOut({ leftOut }: Result): string | null {
  if (leftOut.length === 0) return null;
  return (
    `The review was cut short, so this leaves out ${leftOut.map((part) => LEFT_OUT[part]).join(', and ')}. ` +
    'The verdict stands. --review-seconds gives the review more time, and the dashboard has all of it.'
  );
}

function verdictOf(result: Result, { id, feasible, cost, circuits, shunts, projects }: BestPlan): string {
  const entries = circuits.length + shunts.length + projects.length;
  const builds = entries > 0 ? `costs ${formatPlanCost(cost, result)}` : 'builds nothing';
  if (feasible) return `The best plan, solution ${id}, is feasible and ${builds}.`;
  const { maxCost } = result.settings;
  const within = maxCost == null ? '' : ` within a --max-cost of ${formatCost(maxCost, result.costUnit)}`;
  const none = `No feasible plan was found${within}`;
  const flag = limitReached(result);
  if (isShortOfFunds(result)) return `${none}. The nearest${flag ? ` within ${flag}` : ''}, solution ${id}, ${builds}.`;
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

function describeMargins({ margins }: Result, where: CaseDescriber): string | null {
  const tightest = [true, false].flatMap((ratings) =>
    margins.filter(({ limit }) => (limit === 'RATING') === ratings).slice(0, MARGINS_SHOWN),
  );
  return listUnderHeading(
    'Tightest margins:',
    tightest.map((one) => describeCheck(one, where)),
  );
}
