import { counted, withUnit } from '../../formats/words.js';
import type { Build } from '../../grid/additions.js';
import { isFeasible, totalCost } from '../../grid/objective.js';
import { isEconomic } from '../../grid/settings.js';
import { section, type Section, table, text } from '../document.js';
import type { ReportFacts } from '../facts.js';
import { money } from './summary.js';

/** What is asked of the history. */
export const ALTERNATIVES = { withinPercent: 5, minDifference: 2, first: 5 };
const NAMED = 12;

export function alternatives(facts: ReportFacts): Section {
  const { run, builds, review, settings, network, alternatives: others } = facts;
  const own = totalCost(review.assessment);
  const { withinPercent, minDifference } = ALTERNATIVES;
  const sought = `within ${withinPercent}% of its best, and different in at least ${minDifference} corridors or projects`;
  const cost = isEconomic(settings) ? 'Total cost' : facts.years.length > 1 ? 'Present value' : 'Cost';
  return section(
    'Alternatives',
    text(
      `The search evaluated ${counted(run.evaluations, 'plan')}.`,
      others.length > 0 ? `These are feasible too, ${sought}.` : `It checked no other that is feasible, ${sought}.`,
      run.stopReason === 'OPTIMAL'
        ? 'Its best is proven the cheapest in the DC model.'
        : isFeasible(review.assessment) && 'It does not prove that no cheaper plan exists.',
      run.stopReason !== 'OPTIMAL' &&
        run.dcLowerBound !== null &&
        `None costs less than ${money(facts, run.dcLowerBound)} in the DC model.`,
    ),
    table('Alternatives', others, [
      { heading: 'Solution', cell: ({ solutionId }) => solutionId },
      { heading: withUnit(cost, network.costUnit), cell: (other) => other.totalCost, format: 2 },
      { heading: 'Dearer by', cell: (other) => (own > 0 ? other.totalCost / own - 1 : null), format: 'percent' },
      { heading: 'Builds', cell: (other) => beyond(other.builds, builds) },
      { heading: 'In place of', cell: (other) => beyond(builds, other.builds) },
    ]),
  );
}

/** What the first plan builds and the second does not, in the same year. */
function beyond(first: Build[], second: Build[]): string {
  const counts = new Map(second.map(({ variable, added }) => [variable, added]));
  const names = first.flatMap(({ variable, kind, key, added, year }) => {
    const more = added - (counts.get(variable) ?? 0);
    const what = {
      PROJECT: key,
      CIRCUIT: `${counted(more, 'circuit')} in ${key}`,
      SHUNT: `${counted(more, 'shunt')} at ${key}`,
    };
    return more > 0 ? what[kind] + (year === null ? '' : ` (${year})`) : [];
  });
  const shown = names.length > NAMED + 1 ? [...names.slice(0, NAMED), `and ${names.length - NAMED} more`] : names;
  return shown.join('; ') || 'nothing';
}
