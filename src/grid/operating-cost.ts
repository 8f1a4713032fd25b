// What it costs to run the generators. Their costs are in `Network.operatingCostUnit`, and only `scenarioWeights` leads
// from there to the unit of capital.
import { commonCurrency, parseCostUnit } from './cost-units.js';
import { decisionsOf } from './decisions.js';
import type { Fault } from './fault.js';
import type { CostPoint, Generator, Network } from './network.js';
import type { Scenario } from './scenario.js';
import { horizonOf, periodOf } from './years.js';

export type GeneratorCosts = Pick<Generator, 'costPerHour' | 'costPerMwh' | 'costPerMw2h' | 'costCurve'>;

/** What an hour at this output costs. It is convex in `mw`. */
export function hourlyCost({ costPerHour, costPerMwh, costPerMw2h, costCurve }: GeneratorCosts, mw: number): number {
  const polynomial = (costPerHour ?? 0) + ((costPerMwh ?? 0) + (costPerMw2h ?? 0) * mw) * mw;
  if (!costCurve) return polynomial;
  const k = segmentAt(costCurve, mw);
  return polynomial + costCurve[k].costPerHour + slopeBetween(costCurve[k], costCurve[k + 1]) * (mw - costCurve[k].mw);
}

/** What one more MWh costs at this output. */
export function marginalCost({ costPerMwh, costPerMw2h, costCurve }: GeneratorCosts, mw: number): number {
  const polynomial = (costPerMwh ?? 0) + 2 * (costPerMw2h ?? 0) * mw;
  if (!costCurve) return polynomial;
  const k = segmentAt(costCurve, mw);
  return polynomial + slopeBetween(costCurve[k], costCurve[k + 1]);
}

export function slopeBetween(a: CostPoint, b: CostPoint): number {
  return (b.costPerHour - a.costPerHour) / (b.mw - a.mw);
}

/** The first and the last segment go on beyond the curve's ends. */
function segmentAt(curve: readonly CostPoint[], mw: number): number {
  let k = 0;
  while (k + 2 < curve.length && mw >= curve[k + 1].mw) k++;
  return k;
}

/** The least and the most MW that a dispatch may give a unit in service. The most is `Infinity` without `pmaxMw`. */
export function outputRange({ pgMw, pminMw, pmaxMw, renewable }: Generator): [low: number, high: number] {
  const high = pmaxMw ?? Infinity;
  return [Math.min(pminMw ?? Math.min(0, pgMw), renewable ? 0 : Infinity, high), high];
}

/** What a renewable unit could have produced beyond this output. */
export function curtailedMw({ renewable, pmaxMw }: Generator, mw: number): number {
  return renewable && pmaxMw !== null ? Math.max(0, pmaxMw - mw) : 0;
}

export function isCosted({ costPerHour, costPerMwh, costPerMw2h, costCurve }: GeneratorCosts): boolean {
  return (costPerHour ?? costPerMwh ?? costPerMw2h ?? costCurve) != null;
}

export function hasCosts({ generators }: Pick<Network, 'generators'>): boolean {
  return generators.some(isCosted);
}

/** Whether every candidate has the cost of 1 that it gets where no file or rule gives one. A plan's cost then only counts its additions. */
export function costsAreCounts(network: Network): boolean {
  const candidates = decisionsOf(network).filter(({ most }) => most > 0);
  return (
    !network.costUnit &&
    !!network.operatingCostUnit &&
    candidates.length > 0 &&
    candidates.every(({ cost }) => cost === 1)
  );
}

type Units = Pick<Network, 'costUnit' | 'operatingCostUnit'>;

/** What 1 of the generators' costs is in the unit of capital. */
export function toCostUnit({ costUnit, operatingCostUnit }: Units): number {
  const [capital, operating] = [costUnit, operatingCostUnit].map((name) => parseCostUnit(name ?? ''));
  return capital && operating ? operating.multiple / capital.multiple : 1;
}

/**
 * By scenario: what a cost of 1 an hour adds to a plan's `operatingCost`. That is its hours, in each year until the
 * next scenario year (`tailYears` after the last), discounted to the first, in the unit of capital.
 */
export function scenarioWeights(problem: {
  network: Units;
  scenarios: readonly Pick<Scenario, 'year' | 'hours'>[];
  settings: { discountRate?: number | null; tailYears?: number | null };
}): number[] {
  const { years, discountRate } = horizonOf(problem);
  const factor = toCostUnit(problem.network);
  return problem.scenarios.map(({ year, hours }) => {
    const period = periodOf(years, year);
    const first = period === 0 ? 0 : years[period] - years[0];
    const count = period + 1 < years.length ? years[period + 1] - years[period] : (problem.settings.tailYears ?? 1);
    let recurrence = 0;
    for (let later = first; later < first + count; later++) recurrence += 1 / (1 + discountRate) ** later;
    return (hours ?? 1) * recurrence * factor;
  });
}

/** Why a network's operating cost cannot be found, or cannot be added to its capital. */
export function checkOperatingCosts(network: Network): Fault[] {
  const fault = (message: string): Fault[] => [{ message, field: ['dispatch'] }];
  if (!hasCosts(network)) {
    return fault(
      'ECONOMIC dispatch needs the costs of generators, and this network has none. ' +
        'Give cost_per_mwh in a generators table, or gencost in a MATPOWER case. If you did, see the warnings of its import.',
    );
  }
  const { costUnit, operatingCostUnit } = network;
  const [capital, operating] = [costUnit, operatingCostUnit].map((name) => parseCostUnit(name ?? ''));
  if (capital && !operating && capital.multiple !== 1) {
    return fault(
      `Building costs are in ${costUnit}, while the generators' costs name no unit, so they cannot be added. ` +
        'State it in their heading or in a mapping, such as "cost_per_mwh ($/MWh)".',
    );
  }
  if (capital && operating && commonCurrency(capital.currency, operating.currency) === undefined) {
    return fault(`Building costs are in ${costUnit}, and the generators' costs in ${operatingCostUnit}. Convert one.`);
  }
  return [];
}
