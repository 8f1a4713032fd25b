import { commonCurrency, costUnitName, parseCostUnit } from '../../grid/cost-units.js';
import type { CostPoint } from '../../grid/network.js';
import { hourlyCost, isCosted, slopeBetween } from '../../grid/operating-cost.js';
import { describePlace, type Place, type Report } from '../report.js';
import { type Draft, type DraftGenerator, placeOf } from './draft.js';

/** Files round their curves, so that a straight one bends by about this share of its cost. */
const ROUNDING = 1e-6;

/**
 * Gives a unit the highest convex curve that is nowhere above the points, which are by ascending MW. A linear programme
 * can dispatch no other. A single point is a cost at any output.
 */
export function setCostCurve(unit: DraftGenerator, points: readonly CostPoint[], place: Place, report: Report): void {
  const hull: CostPoint[] = [];
  for (const point of points) {
    while (hull.length > 1 && slopeBetween(hull.at(-2)!, hull.at(-1)!) > slopeBetween(hull.at(-1)!, point)) hull.pop();
    hull.push(point);
  }
  if (hull.length === 1) {
    unit.costPerHour = (unit.costPerHour ?? 0) + hull[0].costPerHour;
    return;
  }
  unit.costCurve = hull;
  const isLowered = ({ mw, costPerHour }: CostPoint): boolean =>
    costPerHour - hourlyCost({ costCurve: hull }, mw) > ROUNDING * Math.abs(costPerHour);
  if (!points.some(isLowered)) return;
  report.warn(place, 'These generators have costs that are not convex, and got the convex curve just below', unit.key);
}

/** Gives the one currency that the generators' costs are in, if any is stated. `baseUnit` is a revised network's. */
export function unifyOperatingCosts({ generators, report }: Draft, baseUnit?: string | null): string | null {
  const costed = generators.list.filter(isCosted);
  const placeOfCost = (unit: DraftGenerator): Place =>
    placeOf(unit, unit.costPerMwh == null ? 'costPerHour' : 'costPerMwh');
  if (costed.length === 0) return null;
  for (const unit of generators.list) {
    const produces = unit.inService !== false && (unit.pmaxMw ?? 1) > 0;
    if (isCosted(unit) || unit.renewable || !produces) continue;
    const message = 'These generators have no cost, unlike others, so an economic dispatch takes their power as free';
    report.warn(placeOfCost(costed[0]), message, unit.key);
  }

  const byUnit = new Map(costed.toReversed().map((unit) => [unit.costUnit ?? baseUnit ?? '', placeOfCost(unit)]));
  let currency: string | null = null;
  let source = '';
  for (const [name, place] of byUnit) {
    const common = commonCurrency(currency, parseCostUnit(name)?.currency ?? null);
    const here = `${name} in ${describePlace(place) || 'the stored network'}`;
    if (common === undefined)
      report.problem(place, `The generators' costs are in two currencies: ${here}, and ${source}. Convert one.`);
    else if (common !== currency) [currency, source] = [common, here];
  }
  if (currency === null) return null;
  const name = costUnitName({ currency, multiple: 1 });
  const unstated = byUnit.get('');
  if (unstated)
    report.warn(unstated, `Some generators' costs have no unit, and were read in ${name}, like the others.`);
  return name;
}
