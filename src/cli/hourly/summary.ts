import { counted, formatCost, formatNumber } from '../../formats/words.js';
import { formatCount } from '../../formats/report.js';
import type { HourlyStopReason, HourlyTotals } from '../../grid/series/check.js';
import { caseDescriber, describeScope } from '../cases.js';
import { alignColumns } from '../columns.js';
import { describeBuilds, describeOutlays } from '../optimize/build-list.js';
import type { Details, Result } from '../optimize/result.js';
import { listUnderHeading } from '../optimize/shortfall.js';
import { formatPlanCost, joinParagraphs } from '../words.js';
import type { HourlyResult, PrintedCheck, PrintedRound } from './result.js';
import { describeSeries } from './series-input.js';

const HOURS_SHOWN = 10;
const CORRIDORS_SHOWN = 8;
/** In percent of the hours. */
const CURVE_POINTS_SHOWN = [0, 1, 10, 50, 90];

const STOPPED: Record<HourlyStopReason, string> = {
  HOLDS: 'ended with no hour left to mend',
  UNMENDABLE: 'ended with no hour left that a candidate mends',
  CHECKED: 'checked its plan',
  STALLED: 'ended, since its search could mend no more',
  MAX_ROUNDS: 'reached --max-rounds',
  MAX_EVALUATIONS: 'reached --max-evaluations',
  MAX_SECONDS: 'reached --max-seconds',
  STORAGE: 'ran out of room for its solutions',
  CANCELLED: 'was cancelled',
};

/** A result for a person to read. */
export function describeHourlyResult(result: HourlyResult, run: { result: Result; details: Details } | null): string {
  const { studyId, stopReason, scenarios, settings, hourly, rounds, checks, plannedHours } = result;
  const scale = hourly.demandScale === 1 ? '' : `, demand × ${hourly.demandScale}`;
  const problem = `${scenarios.join(', ')} (${settings.simulator}, ${settings.dispatch?.toLowerCase()} dispatch${scale})`;
  const seconds = rounds.reduce((sum, round) => sum + round.elapsedSeconds, 0);
  const opening = `Study ${studyId} on ${problem} ${STOPPED[stopReason!]}, after ${seconds.toFixed(1)} s.\n${describeSeries(result.series)}`;
  if (!run) return joinParagraphs([opening, 'No plan was checked.']);
  const { network, builds, cases } = run.details;
  const where = caseDescriber(plannedHours.map(({ name }) => name));
  const inScenario = (check: PrintedCheck): string => (checks.length > 1 ? ` of ${check.scenario}` : '');
  return joinParagraphs([
    opening,
    [
      verdictOf(result),
      settings.criteria!.contingencies.length > 0 && cases.length > 0 ? describeScope(settings, cases) : [],
    ]
      .flat()
      .join('\n'),
    describeBuilds(run.result, builds, network, where),
    describeOutlays(run.result, builds),
    describeTotals(result),
    ...checks.flatMap((check) => [
      ...describeFailing(check, inScenario(check)),
      describeCurves(check, inScenario(check)),
    ]),
    rounds.length > 1 && describeRounds(result),
    ...result.warnings.map((warning) => 'kind' in warning && `Warning: ${warning.message}`),
  ]);
}

function sum(checks: readonly HourlyTotals[], field: keyof HourlyTotals): number {
  return checks.reduce((total, check) => total + (check[field] ?? 0), 0);
}

function verdictOf(result: HourlyResult): string {
  const { best, checks, holds } = result;
  const entries = best!.circuits.length + best!.shunts.length + best!.projects.length;
  const plan = `The plan, solution ${best!.id}, ${entries > 0 ? `costs ${formatPlanCost(best!.cost, result)}` : 'builds nothing'}`;
  const [hours, checked, failing, unmendable] = (
    ['hours', 'checkedHours', 'failingHours', 'unmendableHours'] as const
  ).map((field) => sum(checks, field));
  if (holds) return `${plan} and holds in all ${counted(hours, 'hour')}.`;
  const causes =
    unmendable === 0 ? '' : ` No candidate mends ${unmendable < failing ? `${formatCount(unmendable)} of ` : ''}those.`;
  if (checked === hours) return `${plan} and fails in ${formatCount(failing)} of ${counted(hours, 'hour')}.${causes}`;
  const part = `Only ${formatCount(checked)} of ${counted(hours, 'hour')} were checked, those of highest net demand`;
  return `${plan}. ${part}, and it fails in ${formatCount(failing)} of them.${causes}`;
}

/** The plan's figures, beside those of the plan that the study started from. */
function describeTotals({ rounds, round, checks, costUnit }: HourlyResult): string {
  const whole = (value: number): string =>
    value > 0 && value < 10 ? formatNumber(value, 1) : formatCount(Math.round(value));
  const figures: [string, keyof HourlyTotals, boolean?][] = [
    ['Hours checked', 'checkedHours', true],
    ['Hours in violation', 'failingHours', true],
    ['Unserved, MWh', 'unservedMwh', true],
    ['Overload, MVAh', 'overloadMvah', true],
    ['Demand, MWh', 'demandMwh', true],
    ['Shed at the value of lost load, MWh', 'shedMwh'],
    ['Losses, MWh', 'lossesMwh'],
    ['Renewable output available, MWh', 'renewableMwh'],
    ['Curtailed, MWh', 'curtailedMwh'],
    [`Operating cost${costUnit ? `, ${costUnit}` : ''}`, 'operatingCost'],
    ['  of which at 0 MW', 'noLoadCost'],
  ];
  const label = (what: string, scenario: string): string =>
    checks.length > 1 ? `${scenario}, ${what.toLowerCase()}` : what;
  const columns = checks.flatMap((check, k): [string, HourlyTotals][] => {
    const after: [string, HourlyTotals] = [label('With the plan', check.scenario), check];
    return round === 0 || !rounds[0].checks[k]
      ? [after]
      : [[label('At the start', check.scenario), rounds[0].checks[k]], after];
  });
  const rows = figures
    .filter(([, field, always]) => always || columns.some(([, totals]) => totals[field]))
    .map(([name, field]) => [
      name,
      ...columns.map(([, totals]) => (field.endsWith('Cost') ? formatNumber : whole)(totals[field] ?? 0)),
    ]);
  return alignColumns([['', ...columns.map(([heading]) => heading)], ...rows]);
}

function describeFailing({ failing }: PrintedCheck, inScenario: string): (string | null)[] {
  return [true, false].map((unmendable) => {
    const hours = failing
      .filter(({ cause }) => Boolean(cause) === unmendable)
      .sort(
        (a, b) =>
          Number(b.limit === 'CONVERGENCE') - Number(a.limit === 'CONVERGENCE') ||
          b.unservedMw - a.unservedMw ||
          b.overloadMva - a.overloadMva ||
          b.voltageViolationPu - a.voltageViolationPu,
      );
    const more =
      hours.length > HOURS_SHOWN ? [`and ${formatCount(hours.length - HOURS_SHOWN)} more, which --json lists`] : [];
    const heading = `Hours${inScenario} that ${unmendable ? 'no candidate mends' : 'fail'}, the worst first:`;
    return listUnderHeading(heading, [...hours.slice(0, HOURS_SHOWN).map(({ message }) => message), ...more]);
  });
}

function describeCurves({ durationCurves }: PrintedCheck, inScenario: string): string | null {
  const rated = durationCurves.filter(({ capacityMva }) => capacityMva !== null).slice(0, CORRIDORS_SHOWN);
  if (rated.length === 0) return null;
  const rows = rated.map(({ corridor, capacityMva, overloadedHours, congestedHours, flowMva }) => [
    ...[corridor, formatNumber(capacityMva!), formatCount(overloadedHours), formatCount(congestedHours)],
    ...CURVE_POINTS_SHOWN.map((point) => `${Math.round((100 * flowMva[point]) / capacityMva!)}%`),
  ]);
  const headings = [
    'Corridor',
    'MVA',
    'Hours over',
    'Hours congested',
    ...CURVE_POINTS_SHOWN.map((point) => (point ? `${point}%` : 'Peak')),
  ];
  return `The most congested corridors${inScenario}, and the loading that each reaches, intact, in a share of the hours:\n${alignColumns([headings, ...rows])}`;
}

function describeRounds({ rounds, costUnit }: HourlyResult): string {
  const money = (cost: number | null): string => (cost === null ? '' : formatCost(cost, costUnit));
  const row = ({ number, runId, plannedHours, evaluations, cost, totalCost, checks }: PrintedRound): string[] => [
    ...[String(number), runId, String(plannedHours), formatCount(evaluations), money(cost), money(totalCost)],
    checks.length > 0
      ? `${formatCount(sum(checks, 'failingHours'))} of ${formatCount(sum(checks, 'checkedHours'))}`
      : 'not checked',
  ];
  return alignColumns([
    ['Round', 'Run', 'Hours planned on', 'Plans', 'Cost', 'Total cost', 'Failing hours'],
    ...rounds.map(row),
  ]);
}
