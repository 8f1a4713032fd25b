import { makeProject, makeUprate } from '../../grid/projects.js';
import { formatCount } from '../report.js';
import { scaled } from '../units.js';
import type { Draft } from './draft.js';
import { type DraftProject, draftProject } from './projects.js';

/** Offers a project that uprates each rated corridor that has circuits. */
export interface UprateRule {
  /** Multiplies its ratings. Above 1. */
  ratingFactor: number;
  /** The cost for each of its circuits, as a share of the cost of a new one. 0.5 by default. */
  costFactor?: number | null;
}

const DEFAULT_COST_FACTOR = 0.5;

/** Leaves out the corridors that a listed project uprates, and replaces what an earlier rule made. Returns the rule as applied. */
export function offerUprates({ corridors, projects, report }: Draft, rule: UprateRule): UprateRule {
  const { ratingFactor } = rule;
  const costFactor = rule.costFactor ?? DEFAULT_COST_FACTOR;
  const uprating = new Map<number, DraftProject>();
  for (const project of projects.list)
    for (const { work } of project.works) if (work.action === 'UPRATE') uprating.set(work.corridor, project);

  let [offered, replaced] = [0, 0];
  corridors.list.forEach(({ key, circuits = 1, inService, ratingMva, emergencyRatingMva, cost = 1 }, corridor) => {
    const [name, earlier] = [`Uprate ${key}`, uprating.get(corridor)];
    if (!ratingMva || circuits === 0 || inService === false || (earlier && !isOfRule(earlier, name))) return;
    const work = makeUprate({
      corridor,
      ratingMva: scaled(ratingMva, ratingFactor),
      emergencyRatingMva: emergencyRatingMva ? scaled(emergencyRatingMva, ratingFactor) : null,
    });
    const price = scaled(cost, costFactor * circuits);
    const project = makeProject({ key: earlier?.key ?? projects.freeKey(name), cost: price, works: [work] });
    const drafted = draftProject(project, { columns: {} });
    if (earlier) Object.assign(earlier, { works: drafted.works, costs: drafted.costs });
    else projects.add(drafted);
    offered++;
    replaced += Number(Boolean(earlier));
  });
  const made =
    offered === 0
      ? 'no uprates, for want of a rated corridor without one'
      : `an uprate of each of ${formatCount(offered)} rated corridors to ${ratingFactor} times its ratings, ` +
        `at ${costFactor} times the cost of as many new circuits`;
  report.warn({}, `A rule offers ${made}.${replaced > 0 ? ` ${formatCount(replaced)} replace stored ones.` : ''}`);
  return { ratingFactor, costFactor };
}

/** Whether it is a stored project of the name and the kind that a rule makes. */
function isOfRule({ key, origin, works: [{ work }, ...others] }: DraftProject, name: string): boolean {
  const changesOnlyRatings = work.action === 'UPRATE' && (work.rPu ?? work.xPu ?? work.bPu) === null;
  return key === name && !origin.file && others.length === 0 && changesOnlyRatings;
}
