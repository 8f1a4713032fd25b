import { formatCount } from '../../formats/report.js';
import { counted } from '../../formats/words.js';
import { applyScenario } from '../../grid/scenario.js';
import { isEconomic } from '../../grid/settings.js';
import type { Assessment } from '../../search/findings.js';
import { type NetworkMap, section, type Section, table, text } from '../document.js';
import { failingCases, type ReportFacts } from '../facts.js';
import { money } from './summary.js';
import { violationTables } from './violations.js';

const SCENARIOS_PRINTED = 24;

export function need(facts: ReportFacts, map: NetworkMap): Section {
  const { network, scenarios, before, review, settings } = facts;
  const { overloads, busViolations, cases } = before;
  const failing = failingCases(before);
  const unsolved = failing.filter(({ converged }) => !converged).length;
  const firstYear = Math.min(...new Set(failing.map(({ scenario }) => scenarios[scenario].year ?? facts.years[0])));
  const failingIn = (assessment: Assessment) => {
    const all = failingCases(assessment);
    return (position: number): number => all.filter(({ scenario }) => scenario === position).length;
  };
  const demandIn = (position: number): number =>
    applyScenario(network, scenarios[position]).buses.reduce((sum, bus) => sum + (bus.inService ? bus.pdMw : 0), 0);
  const economic = isEconomic(settings);
  return section(
    'The need',
    failing.length === 0
      ? text('The grid as it is keeps its limits in every case.')
      : text(
          `With nothing built, a limit breaks in ${formatCount(failing.length)} of ${counted(cases.length, 'case')}${facts.years.length > 1 ? `, from ${firstYear} on` : ''}.`,
          overloads.length > 0 && `${counted(overloads.length, 'corridor is', 'corridors are')} overloaded.`,
          busViolations.length > 0 &&
            `${counted(busViolations.length, 'bus is', 'buses are')} beyond a voltage limit or cut off.`,
          unsolved > 0 &&
            `${counted(unsolved, 'case has', 'cases have')} no power flow solution, so the violations there are not known.`,
          'A case is one scenario, intact or with one contingency.',
        ),
    economic &&
      failing.length === 0 &&
      review.assessment.converged &&
      text(
        `Operating it costs ${money(facts, before.operatingCost)}, against ${money(facts, review.assessment.operatingCost)} with the plan.`,
      ),
    table(
      'Scenarios',
      [...scenarios.keys()],
      [
        { heading: 'Scenario', cell: (k) => scenarios[k].name },
        { heading: 'Year', cell: (k) => scenarios[k].year ?? null, format: 'year' },
        { heading: 'Hours', cell: (k) => (economic ? (scenarios[k].hours ?? 1) : null) },
        { heading: 'Demand, MW', cell: demandIn, format: 0 },
        { heading: 'Cases that fail without the plan', cell: failingIn(before), format: 0 },
        { heading: 'With it', cell: failingIn(review.assessment), format: 0 },
      ],
      SCENARIOS_PRINTED,
    ),
    map,
    ...violationTables(facts, before, 'before'),
  );
}
