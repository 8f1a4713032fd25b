import type { LimitCheck } from '../../grid/limit-check.js';
import { positionsByKey } from '../../grid/network.js';
import { isFeasible } from '../../grid/objective.js';
import { worstFirst } from '../../search/case-order.js';
import type { CaseResult } from '../../search/findings.js';
import { section, type Section, table, text } from '../document.js';
import { busInWords, capitalised, caseInWords, corridorInWords, type ReportFacts } from '../facts.js';
import { limitInWords } from './plan.js';

const PRINTED = 6;

export function margins(facts: ReportFacts): Section {
  const { network, scenarios, review, before } = facts;
  const { margins: checks, cases } = review.assessment;
  const [corridors, buses] = [positionsByKey(network.corridors), positionsByKey(network.buses)];
  const tightestIn = { heading: 'Tightest case', cell: (one: LimitCheck) => capitalised(caseInWords(facts, one)) };
  const idOf = ({ scenario, kind, contingency }: CaseResult): string => `${scenario} ${kind} ${contingency}`;
  const asItIs = new Map(before.cases.map((one) => [idOf(one), one]));
  const verdict = (one?: CaseResult): string | null =>
    one ? (isFeasible(one) ? 'Holds' : 'Fails') + (one.waived ? ', waived' : '') : null;
  return section(
    'Margins',
    text(
      checks.length > 0 ? 'These limits hold most narrowly with the plan built.' : 'No limit holds with a margin.',
      'A plan of least cost leaves little to spare, so they are the first to break if demand grows faster.',
      'The workbook lists every case.',
    ),
    table(
      'Tightest ratings',
      checks.filter(({ limit }) => limit === 'RATING'),
      [
        { heading: 'Corridor', cell: ({ element }) => corridorInWords(facts, corridors.get(element!)!) },
        { heading: 'Loading', cell: ({ value, bound }) => value / bound, format: 'percent' },
        { heading: 'To spare, MVA', cell: ({ value, bound }) => Math.max(0, bound - value), format: 1 },
        tightestIn,
      ],
      PRINTED,
    ),
    table(
      'Tightest voltages',
      checks.filter(({ limit }) => limit !== 'RATING'),
      [
        { heading: 'Bus', cell: ({ element }) => busInWords(network, buses.get(element!)!) },
        { heading: 'Voltage, pu', cell: ({ value }) => value, format: 4 },
        { heading: 'Limit, pu', cell: ({ bound }) => bound, format: 4 },
        tightestIn,
      ],
      PRINTED,
    ),
    table(
      'All cases',
      cases.toSorted(worstFirst),
      [
        { heading: 'Scenario', cell: ({ scenario }) => scenarios[scenario].name },
        { heading: 'Kind', cell: ({ kind }) => kind },
        { heading: 'Contingency', cell: ({ contingency }) => contingency },
        { heading: 'Before', cell: (one) => verdict(asItIs.get(idOf(one))) },
        {
          heading: 'Highest loading before',
          cell: (one) => asItIs.get(idOf(one))?.maxLoading ?? null,
          format: 'percent',
        },
        { heading: 'After', cell: verdict },
        { heading: 'Highest loading', cell: ({ maxLoading }) => maxLoading, format: 'percent' },
        { heading: 'Lowest voltage, pu', cell: ({ minVmPu }) => minVmPu, format: 4 },
        { heading: 'Lost load, MW', cell: ({ converged, lostLoadMw }) => (converged ? lostLoadMw : null), format: 1 },
        { heading: 'Worst limit', cell: ({ worst }) => worst && limitInWords(worst) },
      ],
      0,
    ),
  );
}
