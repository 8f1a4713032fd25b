import { counted, describeWorks, formatNumber, withUnit } from '../../formats/words.js';
import type { Build } from '../../grid/additions.js';
import { describeLimit } from '../../grid/limit-check.js';
import type { Network } from '../../grid/network.js';
import type { Reason } from '../../search/findings.js';
import { type NetworkMap, section, type Section, table, text } from '../document.js';
import { busInWords, capitalised, caseInWords, corridorInWords, type ReportFacts } from '../facts.js';
import { money } from './summary.js';

export function plan(facts: ReportFacts, map: NetworkMap): Section {
  const { network, builds, review, years, benefits } = facts;
  if (builds.length === 0) return section('The plan', text('It builds nothing.'));
  const reasonFor = ({ variable }: Build): Reason | undefined =>
    review.reasons.find((one) => one.variable === variable);
  const late = builds.filter((build) => (reasonFor(build)?.needYear ?? Infinity) < (build.year ?? 0)).length;
  return section(
    'The plan',
    text(
      'Each addition was taken out in turn, with the projects that require it, to find what it is needed for.',
      builds.some(({ added }) => added > 1) && 'Of several circuits or shunts in one place, one was taken out.',
      years.length > 0 && 'Its need year is the first in which a limit then breaks.',
      late > 0 && `${counted(late, 'addition is', 'additions are')} built after that year.`,
    ),
    map,
    table(
      'Projects',
      builds.toSorted((a, b) => (a.year ?? 0) - (b.year ?? 0) || b.cost - a.cost),
      [
        { heading: 'Year', cell: ({ year }) => year, format: 'year' },
        { heading: 'Project', cell: (build) => nameOf(facts, build) },
        { heading: 'Works', cell: (build) => capitalised(worksOf(network, build)) },
        { heading: withUnit('Cost', network.costUnit), cell: ({ cost }) => cost, format: 2 },
        { heading: 'Present value', cell: ({ presentValue }) => (years.length > 1 ? presentValue : null), format: 2 },
        { heading: 'Need year', cell: (build) => reasonFor(build)?.needYear ?? null, format: 'year' },
        { heading: 'Without it', cell: (build) => why(facts, build, reasonFor(build)) },
        {
          heading: 'Benefit over cost',
          cell: ({ variable }) => benefits.find((one) => one.variable === variable)?.ratio ?? null,
          format: 2,
        },
      ],
    ),
  );
}

function nameOf(facts: ReportFacts, { kind, key, position }: Build): string {
  if (kind === 'PROJECT') return key;
  return kind === 'CIRCUIT'
    ? `Corridor ${corridorInWords(facts, position)}`
    : `Bus ${busInWords(facts.network, position)}`;
}

function worksOf(network: Network, { kind, position, added }: Build): string {
  if (kind === 'PROJECT') return describeWorks(network, network.projects![position].works);
  if (kind === 'CIRCUIT') return `adds ${counted(added, 'circuit')}`;
  const { shuntMvar } = network.buses[position];
  return `adds ${counted(added, shuntMvar < 0 ? 'reactor' : 'capacitor')} of ${formatNumber(Math.abs(shuntMvar))} Mvar`;
}

function why(facts: ReportFacts, build: Build, reason: Reason | undefined): string {
  if (reason?.need) return `${limitInWords(reason.need)}, ${caseInWords(facts, reason.need)}`;
  const benefit = facts.benefits.find(({ variable }) => variable === build.variable)?.benefit ?? 0;
  if (benefit > 0) return `Operation costs ${money(facts, benefit)} more`;
  return build.kind === 'PROJECT' && facts.settings.committed?.includes(build.key)
    ? 'It is committed'
    : 'No limit is the worse';
}

/** As the start of a sentence. That of a rating begins with a key, which must keep its case. */
export function limitInWords(check: Parameters<typeof describeLimit>[0]): string {
  return check.limit === 'RATING' ? `Corridor ${describeLimit(check)}` : capitalised(describeLimit(check));
}
