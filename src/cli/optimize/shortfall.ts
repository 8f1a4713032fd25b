// What a plan leaves in violation, why, and what would accept it.
import { counted, formatNumber } from '../../formats/words.js';
import { formatCount } from '../../formats/report.js';
import { describeUnmendable, type Limit } from '../../grid/limit-check.js';
import { type CaseDescriber, type CaseLabel, describeCheck, type PrintedCase } from '../cases.js';
import { criteriaAsFlags } from '../problem/criteria-options.js';
import type { PrintedViolations, Result } from './result.js';

const LINES_SHOWN = 10;
/** Of each kind of violation, so that many overloads do not hide a voltage. */
const VIOLATIONS_SHOWN = 5;
const WAIVERS_SHOWN = 30;

/** A heading and its lines. Null without any. */
export function listUnderHeading(heading: string, lines: string[]): string | null {
  return lines.length > 0 ? [heading, ...lines].join('\n  ') : null;
}

function firstOf(lines: string[], most: number): string[] {
  const more = lines.length - most;
  return more > 1 ? [...lines.slice(0, most), `and ${formatCount(more)} more like these, which --json lists`] : lines;
}

/** Whether what the search gave up accounts for all that the plan violates. */
export function isAllGivenUp({ violations, unmendable }: Result): boolean {
  if (!violations || unmendable.length === 0) return false;
  const givenUp = (one: CaseLabel, element: string | null, ...limits: Limit[]): boolean =>
    unmendable.some((other) => {
      if (other.scenario !== one.scenario) return false;
      if (other.kind !== 'INTACT') return other.kind === one.kind && other.contingency === one.contingency;
      return other.limit === 'CONVERGENCE' || (limits.includes(other.limit) && other.element === element);
    });
  return (
    violations.cases.every((one) => givenUp(one, one.worst!.element, one.worst!.limit)) &&
    violations.overloads.every((one) => givenUp(one, one.corridor, 'RATING')) &&
    violations.buses.every((one) => givenUp(one, one.bus, 'MIN_VOLTAGE', 'MAX_VOLTAGE', 'CUT_OFF'))
  );
}

/** Whether a plan that is not feasible is as far as `maxCost` went. Only a search with sweeps says what it gave up. */
export function isShortOfFunds(result: Result): boolean {
  const { criteria, maxCost } = result.settings;
  if (criteria || result.unmendable.length > 0) return result.unmendable.some(({ reason }) => reason === 'MAX_COST');
  return maxCost != null && result.stopReason === 'FINISHED';
}

export function describeShortfall(result: Result, where: CaseDescriber): (string | null)[] {
  const { violations, unmendable, waivedViolations, scenarios } = result;
  // What only money would mend is among the violations, and the verdict says why.
  const givenUp = unmendable
    .filter(({ reason }) => reason !== 'MAX_COST')
    .map((one) => `${scenarios.length > 1 ? `${one.scenario}, ` : ''}${describeUnmendable(one)}`);
  const waived = waivedViolations.map((one) => describeCheck(one.worst!, where));
  return [
    violations && describeViolations(violations, where),
    listUnderHeading('Could not be mended, and so not planned for:', firstOf(givenUp, LINES_SHOWN)),
    listUnderHeading('Waived, and in violation:', firstOf(waived, LINES_SHOWN)),
    describeRemedy(result),
  ];
}

/** Ranked as plans are: no solution, unserved power, overload, voltage. */
function describeViolations({ cases, overloads, buses }: PrintedViolations, where: CaseDescriber): string | null {
  const ofWholeCase = cases.filter(({ worst }) => worst!.element === null);
  const told = new Set(ofWholeCase.filter(({ worst }) => worst!.limit === 'CUT_OFF').map(where));
  const kinds = [
    ...[false, true].map((converged) =>
      ofWholeCase.filter((one) => one.converged === converged).map((one) => describeCheck(one.worst!, where)),
    ),
    buses
      .filter((one) => one.unservedMw > 0 && !told.has(where(one)))
      .map((one) => `bus ${one.bus} cut off with ${formatNumber(one.unservedMw, 1)} MW unserved, ${where(one)}`),
    overloads.map((one) => {
      const over = `${formatNumber(one.overloadMva, 1)} MVA over`;
      return `${one.corridor} at ${(100 * one.loading).toFixed(1)}%, ${over}, ${where(one)}`;
    }),
    buses
      .filter(({ unservedMw }) => unservedMw === 0)
      .map((one) => `bus ${one.bus} at ${one.vmPu.toFixed(4)} pu, ${where(one)}`),
  ];
  return listUnderHeading(
    `Still violated, in ${counted(cases.length, 'case')}, each limit at its worst:`,
    kinds.flatMap((lines) => firstOf(lines, VIOLATIONS_SHOWN)),
  );
}

/** The flag whose limit ended the search, if one did. */
export function limitReached({ stopReason }: Result): string | null {
  if (stopReason === 'MAX_SECONDS') return '--max-seconds';
  return stopReason === 'MAX_EVALUATIONS' ? '--max-evaluations' : null;
}

function remedyForIntact(result: Result, intact: PrintedCase[]): string | null {
  if (intact.some(({ worst }) => worst!.limit === 'BALANCE')) {
    return "The units cannot match the demand within their limits. Check the scenario's generation and demand.";
  }
  // What the search had no time to mend should not be tolerated.
  if (limitReached(result) && result.unmendable.every(({ kind }) => kind !== 'INTACT')) return null;
  if (result.settings.criteria?.tolerateExisting === 'SCENARIO' || intact.some((one) => !one.converged)) return null;
  return (
    'To tolerate what the unexpanded grid already violates, give --tolerate-existing base (as imported) or ' +
    '--tolerate-existing scenario (in each scenario).'
  );
}

function describeRemedy(result: Result): string | null {
  const { violations, suggestedWaivers, settings } = result;
  const { criteria } = settings;
  if (violations && isShortOfFunds(result))
    return 'To learn whether more money would mend the rest, raise --max-cost or leave it out.';
  if (!violations || !criteria) return null;
  const intact = violations.cases.filter(({ kind }) => kind === 'INTACT');
  if (intact.length > 0) {
    const refusal = 'The intact network is itself in violation, so no waiver can accept this plan.';
    return [refusal, remedyForIntact(result, intact)].filter(Boolean).join('\n');
  }
  if (!suggestedWaivers?.length) return null;
  if (suggestedWaivers.length > WAIVERS_SHOWN) {
    return `It would take ${formatCount(suggestedWaivers.length)} waivers to accept this plan. --json lists them.`;
  }
  // Flags replace a file's waivers, so those are repeated.
  const flags = criteriaAsFlags({ waivers: [...criteria.waivers, ...suggestedWaivers] });
  return listUnderHeading('These waivers would accept this plan:', [flags]);
}
