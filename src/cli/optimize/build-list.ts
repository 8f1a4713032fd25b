import { describeWorks, formatCost, formatNumber, withUnit } from '../../formats/words.js';
import { printable } from '../../formats/report.js';
import { DECISION_KINDS } from '../../grid/decisions.js';
import type { Network } from '../../grid/network.js';
import { isEconomic } from '../../grid/settings.js';
import { type CaseDescriber, describeCheck } from '../cases.js';
import { alignColumns } from '../columns.js';
import type { PlannedBuild, Result } from './result.js';

const WORKS_SHOWN = 4;

/** The plan year by year, with what needs each addition. Beneath a project stands what it does. */
export function describeBuilds(
  result: Result,
  builds: PlannedBuild[],
  network: Network,
  where: CaseDescriber,
): string | null {
  const { years, costUnit } = result;
  if (builds.length === 0) return null;
  const columns: [heading: string, cell: (build: PlannedBuild, row: number) => string | number | null][] = [
    ['Year', ({ year }, row) => (year === builds[row - 1]?.year ? null : year)],
    ['Build', ({ kind, key }) => (kind === 'PROJECT' ? key : `${DECISION_KINDS[kind].label} ${key}`)],
    ['Added', ({ kind, added }) => (kind === 'PROJECT' ? null : added)],
    [withUnit('Cost', costUnit), ({ cost }) => formatNumber(cost)],
    ['Need year', ({ reason }) => reason?.needYear ?? null],
    [
      builds.some(({ kind }) => kind !== 'PROJECT') ? 'With one fewer' : 'Without it',
      (build) => why(build, result, where),
    ],
  ];
  const filled = columns.filter(([, cell]) => builds.some((build, row) => cell(build, row) !== null));
  const rows = builds.map((build, row) => filled.map(([, cell]) => printable(String(cell(build, row) ?? ''))));
  const [header, ...lines] = alignColumns([filled.map(([heading]) => printable(heading)), ...rows]).split('\n');
  const indent = ' '.repeat(years.length > 0 ? 'Year    '.length : 2);
  const body = builds.flatMap(({ kind, position }, row) =>
    kind === 'PROJECT' ? [lines[row], indent + describeProject(network, position, builds)] : lines[row],
  );
  return [header, ...body].join('\n');
}

function why({ reason, committed }: PlannedBuild, { settings, costUnit }: Result, where: CaseDescriber): string | null {
  if (reason?.need) return describeCheck(reason.need, where);
  if (committed) return 'it is committed';
  if (!reason) return null;
  const { benefit, ratio } = reason;
  if (benefit && benefit > 0)
    return `operation costs ${formatCost(benefit, costUnit)} more${ratio ? `, ${formatNumber(ratio, 1)} times its cost` : ''}`;
  const unknown = isEconomic(settings) && benefit === undefined;
  return unknown ? 'no limit breaks, but operation may cost more' : 'no limit is the worse for it';
}

/** A prerequisite is taken out with what requires it, so its reason may be theirs. */
function describeProject(network: Network, position: number, builds: PlannedBuild[]): string {
  const projects = network.projects!;
  const dependents = builds.filter(
    (one) => one.kind === 'PROJECT' && projects[one.position].requires.includes(position),
  );
  const works = describeWorks(network, projects[position].works, WORKS_SHOWN);
  if (dependents.length === 0) return works;
  return `${works}; required by ${dependents.map(({ key }) => printable(key)).join(', ')}`;
}

/** What the plan spends in each year. Null unless there are several. */
export function describeOutlays({ years, costUnit }: Result, builds: PlannedBuild[]): string | null {
  if (years.length < 2 || builds.length === 0) return null;
  const row = (label: string, some: PlannedBuild[]): string[] => [
    label,
    ...(['cost', 'presentValue'] as const).map((field) => formatNumber(some.reduce((sum, one) => sum + one[field], 0))),
  ];
  const inYear = (year: number): PlannedBuild[] => builds.filter((build) => build.year === year);
  return alignColumns([
    ['Year', withUnit('Outlay', costUnit), withUnit('Present value', costUnit)],
    ...years.map((year) => row(String(year), inYear(year))),
    row('Total', builds),
  ]);
}
