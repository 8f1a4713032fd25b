import { counted } from '../../formats/words.js';
import { describeUnmendable } from '../../grid/limit-check.js';
import { isFeasible } from '../../grid/objective.js';
import { describeFailingHour } from '../../grid/series/check.js';
import { worstFirst } from '../../search/case-order.js';
import type { CaseResult } from '../../search/findings.js';
import { section, type Section, table, text } from '../document.js';
import { capitalised, caseInWords, failingCases, type ReportFacts } from '../facts.js';
import { limitInWords } from './plan.js';
import { violationTables } from './violations.js';

const PRINTED = 10;

export function remaining(facts: ReportFacts): Section {
  const { review, unmendable, scenarios, hourly } = facts;
  const { assessment } = review;
  const failing = failingCases(assessment).length;
  const waived = assessment.cases.filter((one) => one.waived && !isFeasible(one)).sort(worstFirst);
  const losing = assessment.cases
    .filter(({ lostLoadMw }) => lostLoadMw > 0)
    .sort((a, b) => b.lostLoadMw - a.lostLoadMw);
  const named = { heading: 'Case', cell: (one: CaseResult) => capitalised(caseInWords(facts, one)) };
  return section(
    'What remains',
    text(
      failing > 0
        ? `A limit still breaks in ${counted(failing, 'case')}.`
        : 'No limit breaks in any case that was planned for.',
      waived.length > 0 && `One breaks in ${counted(waived.length, 'waived case')}.`,
      losing.length > 0 && `Demand is cut off from the grid in ${counted(losing.length, 'case')}.`,
      losing.length > 0 && facts.settings.criteria?.maxLostLoadMw === null && 'The criteria allow that.',
    ),
    ...violationTables(facts, assessment, 'after'),
    table(
      'Given up by the search',
      unmendable,
      [
        { heading: 'Scenario', cell: ({ scenario }) => scenarios[scenario].name },
        { heading: 'What could not be mended, and why', cell: (one) => capitalised(describeUnmendable(one)) },
      ],
      PRINTED,
    ),
    table(
      'Waived cases in violation',
      waived,
      [named, { heading: 'Worst limit', cell: ({ worst }) => limitInWords(worst!) }],
      PRINTED,
    ),
    table(
      'Demand cut off',
      losing,
      [named, { heading: 'Lost load, MW', cell: ({ lostLoadMw }) => lostLoadMw, format: 1 }],
      PRINTED,
    ),
    table('All hours', hourly, [
      { heading: 'Scenario', cell: ({ scenario }) => scenario },
      { heading: 'Hours', cell: ({ hours }) => hours, format: 0 },
      { heading: 'Checked', cell: ({ checkedHours }) => checkedHours, format: 0 },
      { heading: 'Failing', cell: ({ failingHours }) => failingHours, format: 0 },
      { heading: 'Unserved, MWh', cell: ({ unservedMwh }) => unservedMwh, format: 0 },
      { heading: 'Overload, MVAh', cell: ({ overloadMvah }) => overloadMvah, format: 0 },
      { heading: 'Curtailed, MWh', cell: ({ curtailedMwh }) => curtailedMwh, format: 0 },
    ]),
    table(
      'Failing hours',
      hourly.flatMap((one) => one.failing),
      [{ heading: 'Hour', cell: describeFailingHour }],
      PRINTED,
    ),
  );
}
