import { printable } from '../../formats/report.js';
import type { StopReason } from '../../grid/solution.js';
import { alignColumns } from '../columns.js';
import type { Best, NamedCase, Result, Violations } from './result.js';

const MAX_VIOLATIONS_SHOWN = 20;

const STOPPED: Record<StopReason, string> = {
  FINISHED: 'ended by itself',
  OPTIMAL: 'proved its plan the cheapest in the DC model',
  INFEASIBLE: 'proved that no plan is feasible in the DC model',
  MAX_EVALUATIONS: 'reached its limit of evaluations',
  MAX_SECONDS: 'reached its time limit',
  CANCELLED: 'was cancelled',
};

export function formatNumber(value: number): string {
  return value.toLocaleString('en', {
    maximumFractionDigits: 3,
    maximumSignificantDigits: 3,
    roundingPriority: 'morePrecision',
  } as Intl.NumberFormatOptions);
}

/** A result, for a person to read. */
export function describeResult(result: Result): string {
  const { id, best, violations, dispatch, dcLowerBound, settings } = result;
  const effort = `${formatNumber(result.evaluations)} evaluated in ${result.elapsedSeconds.toFixed(1)} s`;
  const security = settings.security === 'N_MINUS_1' ? ', N-1' : '';
  const problem = `${result.scenarios.join(', ')} (${settings.simulator}${security})`;
  const outputs = dispatch.map(({ scenario, generator, pgMw }) => [scenario, generator, pgMw.toFixed(2)]);
  const paragraphs = [
    `Run ${id} on ${problem} ${STOPPED[result.stopReason!]}. Plans: ${effort}.`,
    best && verdictOf(best),
    best && buildList(best),
    violations && describeViolations(violations),
    outputs.length > 0 && alignColumns([['Scenario', 'Generator', 'MW'], ...outputs]),
    dcLowerBound !== null &&
      `No plan costs less than ${formatNumber(dcLowerBound)} in the DC model. That is no bound for AC.`,
  ];
  // Keys and names come from files, and must not steer the terminal.
  return paragraphs.filter(Boolean).join('\n\n').split('\n').map(printable).join('\n');
}

function verdictOf({ id, feasible, cost, circuits, shunts }: Best): string {
  const builds = circuits.length + shunts.length > 0 ? `costs ${formatNumber(cost)}` : 'builds nothing';
  if (feasible) return `The best plan, solution ${id}, is feasible and ${builds}.`;
  return `No feasible plan was found. The nearest, solution ${id}, ${builds}.`;
}

function buildList({ circuits, shunts }: Best): string | null {
  const rows = [
    ...circuits.map(({ key, added, cost }) => [`Circuits in ${key}`, String(added), formatNumber(cost)]),
    ...shunts.map(({ key, added, cost }) => [`Shunts at ${key}`, String(added), formatNumber(cost)]),
  ];
  return rows.length > 0 ? alignColumns([['Build', 'Added', 'Cost'], ...rows]) : null;
}

function describeViolations({ failedCases, overloads, buses }: Violations): string {
  const where = ({ scenario, outage }: NamedCase): string =>
    outage === null ? `in ${scenario}` : `in ${scenario} with a circuit of ${outage} out`;
  const kinds = [
    failedCases.map((one) => `The power flow does not converge ${where(one)}.`),
    overloads.map(
      (one) => `Corridor ${one.corridor} is ${formatNumber(one.overloadMva)} MVA over its capacity ${where(one)}.`,
    ),
    buses.map((one) => {
      const state =
        one.unservedMw > 0 ? `cut off with ${formatNumber(one.unservedMw)} MW` : `at ${one.vmPu.toFixed(4)} pu`;
      return `Bus ${one.bus} is ${state} ${where(one)}.`;
    }),
  ];
  const shown = kinds.flatMap((lines) => {
    const more = lines.length - MAX_VIOLATIONS_SHOWN;
    return more > 0 ? [...lines.slice(0, MAX_VIOLATIONS_SHOWN), `And ${more} more, which --json lists.`] : lines;
  });
  return shown.join('\n');
}
