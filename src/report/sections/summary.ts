import { formatCount } from '../../formats/report.js';
import { counted, formatCost, formatNumber, withUnit } from '../../formats/words.js';
import type { Build } from '../../grid/additions.js';
import { isFeasible, totalCost } from '../../grid/objective.js';
import { isEconomic } from '../../grid/settings.js';
import { type Block, section, type Section, table, text } from '../document.js';
import { failingCases, formatTime, type ReportFacts } from '../facts.js';

const NOUNS = { PROJECT: 'project', CIRCUIT: 'circuit', SHUNT: 'shunt' };

const sumOf = (builds: Build[], field: 'added' | 'cost' | 'presentValue'): number =>
  builds.reduce((sum, build) => sum + build[field], 0);

/** Costs in a sentence, where more decimals would only claim a precision that no estimate has. */
export function money({ network }: ReportFacts, cost: number): string {
  return formatCost(Math.abs(cost) < 1 ? cost : Number(cost.toFixed(Math.abs(cost) < 1e4 ? 2 : 0)), network.costUnit);
}

export function summary(facts: ReportFacts): Section {
  const { run, approval, builds, before, review, years, settings, network } = facts;
  const { assessment } = review;
  const failing = (of: typeof before): string =>
    `${formatCount(failingCases(of).length)} of ${formatCount(of.cases.length)}`;
  const figures = [
    {
      label: years.length > 1 ? `Present value in ${years[0]}` : 'Cost to build',
      value: money(facts, assessment.cost),
    },
    isEconomic(settings) &&
      assessment.converged && { label: 'With operating cost', value: money(facts, totalCost(assessment)) },
    years.length > 1 && { label: 'Outlay, not discounted', value: money(facts, sumOf(builds, 'cost')) },
    { label: 'Cases that fail without it', value: failing(before) },
    { label: 'Cases that fail with it', value: failing(assessment) },
  ];
  const inYear = (year: number): Build[] => builds.filter((build) => build.year === year);
  return section(
    'Summary',
    verdict(facts),
    { kind: 'figures', figures: figures.filter((one) => one !== false) },
    ...cautions(facts).map((words): Block => ({ ...text(words), tone: 'warning' })),
    approval
      ? text(`Approved by ${approval.approvedBy} on ${formatTime(approval.approvedAt)}.`, approval.note)
      : text('No approval of this plan is recorded.'),
    run.notes && text(run.notes),
    table('Outlay by year', years.length > 1 && builds.length > 0 ? years : [], [
      { heading: 'Year', cell: (year) => year, format: 'year' },
      { heading: 'Built', cell: (year) => quantities(inYear(year)) },
      { heading: withUnit('Outlay', network.costUnit), cell: (year) => sumOf(inYear(year), 'cost'), format: 2 },
      {
        heading: withUnit('Present value', network.costUnit),
        cell: (year) => sumOf(inYear(year), 'presentValue'),
        format: 2,
      },
    ]),
  );
}

function quantities(builds: Build[]): string {
  const totals = Object.entries(NOUNS).flatMap(([kind, noun]) => {
    const added = sumOf(
      builds.filter((build) => build.kind === kind),
      'added',
    );
    return added > 0 ? counted(added, noun) : [];
  });
  return new Intl.ListFormat('en-GB').format(totals) || 'nothing';
}

function verdict(facts: ReportFacts): Block {
  const { builds, review, years, settings, hourly } = facts;
  const { assessment } = review;
  const span = years.length > 1 ? ` from ${years[0]} to ${years.at(-1)}` : '';
  const discounted =
    years.length > 1 ? ` as a present value at ${formatNumber(100 * settings.discountRate)}% a year` : '';
  const price = builds.length > 0 ? `${span}, for ${money(facts, assessment.cost)}${discounted}` : '';
  const waived = assessment.cases.filter((one) => one.waived).length;
  const cases = counted(assessment.cases.length - waived, 'case');
  const failingHours = hourly.reduce((sum, one) => sum + one.failingHours, 0);
  const hours = counted(
    hourly.reduce((sum, one) => sum + one.checkedHours, 0),
    'hour',
  );
  const words = text(
    `The plan builds ${quantities(builds)}${price}.`,
    isFeasible(assessment)
      ? `With it the grid keeps its limits in the ${cases} that it was planned for.`
      : `It is not feasible: a limit breaks in ${formatCount(failingCases(assessment).length)} of the ${cases} that it was planned for.`,
    waived > 0 && `${counted(waived, 'more case is', 'more cases are')} waived.`,
    hourly.length > 0 &&
      `It was checked in ${hours}, and fails in ${failingHours > 0 ? formatCount(failingHours) : 'none'}.`,
  );
  return { ...words, tone: isFeasible(assessment) && failingHours === 0 ? 'good' : 'bad' };
}

/** What a reader must know before relying on the verdict. */
function cautions({ run, review, settings, estimates, sources, approval }: ReportFacts): string[] {
  const stations = sources
    .flatMap(({ findings }) => findings?.stations ?? [])
    .filter(({ status }) => status !== 'MATCHED');
  const leftOutMw = stations.reduce((sum, { mw }) => sum + mw, 0);
  const secure = settings.security !== 'NONE' || Boolean(settings.criteria?.contingencies.length);
  return [
    run.stopReason === null &&
      'The run had not come to its end when this was written, and may have found a better plan since.',
    run.betterSolutionId !== null && `This is not the best plan of its run. That is solution ${run.betterSolutionId}.`,
    approval?.laterCheck && `Against newer data, this plan was checked again. ${approval.laterCheck}`,
    estimates.size > 0 &&
      `The impedances or ratings of ${counted(estimates.size, 'corridor')} are estimates from typical values, not the owner's data. Confirm them before building on this plan.`,
    stations.length > 0 &&
      `The data of ${counted(stations.length, 'station')}${leftOutMw ? `, with ${formatNumber(leftOutMw, 1)} MW,` : ''} found no bus or had no value, and is left out.`,
    !secure && 'Only the intact network was planned for. The loss of one circuit or unit may break a limit.',
    settings.simulator === 'dc' &&
      'The plan was judged in the DC model, which has neither voltages nor reactive power.',
    settings.criteria?.tolerateExisting &&
      'What the grid already violates is tolerated unless the plan makes it worse, and is not listed.',
    ...review.warnings.map(({ message }) => message),
  ].filter((words) => typeof words === 'string');
}
