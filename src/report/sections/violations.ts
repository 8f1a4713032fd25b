import { describeLimit } from '../../grid/limit-check.js';
import type { Assessment } from '../../search/findings.js';
import { type Table, table } from '../document.js';
import { busInWords, capitalised, caseInWords, corridorInWords, failingCases, type ReportFacts } from '../facts.js';

const PRINTED = 10;

/** Each element once, in its worst case. `when` ends each table's title. */
export function violationTables(facts: ReportFacts, assessment: Assessment, when: string): (Table | null)[] {
  const { network } = facts;
  const worstCase = {
    heading: 'Worst case',
    cell: (one: Parameters<typeof caseInWords>[1]) => capitalised(caseInWords(facts, one)),
  };
  const ofWholeCase = failingCases(assessment).filter(({ worst }) => worst!.element === null);
  return [
    table(
      `Cases not served ${when}`,
      ofWholeCase,
      [
        { ...worstCase, heading: 'Case' },
        { heading: 'What happens', cell: ({ worst }) => capitalised(describeLimit(worst!)) },
      ],
      PRINTED / 2,
    ),
    table(
      `Overloads ${when}`,
      assessment.overloads,
      [
        { heading: 'Corridor', cell: ({ corridor }) => corridorInWords(facts, corridor) },
        { heading: 'Loading', cell: ({ loading }) => loading, format: 'percent' },
        { heading: 'Over by, MVA', cell: ({ overloadMva }) => overloadMva, format: 1 },
        worstCase,
      ],
      PRINTED,
    ),
    table(
      `Bus violations ${when}`,
      assessment.busViolations,
      [
        { heading: 'Bus', cell: ({ bus }) => busInWords(network, bus) },
        { heading: 'Voltage, pu', cell: ({ vmPu }) => vmPu || null, format: 4 },
        {
          heading: 'Beyond its limit, pu',
          cell: (one) => one.voltageDepressionPu + one.voltageExcessPu || null,
          format: 4,
        },
        { heading: 'Cut off, MW', cell: ({ unservedMw }) => unservedMw || null, format: 1 },
        worstCase,
      ],
      PRINTED,
    ),
  ];
}
