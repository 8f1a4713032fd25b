import type { CostPoint } from '../../grid/network.js';
import type { Draft, DraftGenerator } from '../draft/draft.js';
import { setCostCurve } from '../draft/generator-costs.js';
import type { Place, Report } from '../report.js';
import type { CaseField } from './script.js';

export const COST_MODEL = { piecewise: 1, polynomial: 2 } as const;
/** The format fixes it. */
export const GENCOST_UNIT = '$';

/** A polynomial that is no convex quadratic becomes a curve of this many segments. */
const SEGMENTS = 50;

/** What follows NCOST: the points of a curve, or the coefficients of a polynomial from the constant up. */
type Cost = { points: CostPoint[] } | { coefficients: number[] };

/**
 * Reads `mpc.gencost`. A power flow does not need it, so a fault in it only warns. It then leaves out every unit's
 * cost, since a dispatch would take the power of one without any as free.
 */
export function readGencost(file: string, field: CaseField | undefined, { generators, report }: Draft): void {
  if (!field || field.value.rows === 0) return;
  const { rows, columns, values, lines, ragged } = field.value;
  const units = generators.list;
  const placeOf = (row: number): Place => ({ file, row: lines?.[row] ?? field.line });
  const leaveOut = (row: number, why: string): void =>
    report.warn(placeOf(row), `The generators' costs (gencost) were left out: ${why}.`);
  if (rows !== units.length && rows !== 2 * units.length)
    return leaveOut(0, `it has ${rows} rows, and there are ${units.length} generators`);

  const costs: Cost[] = [];
  for (const [row, unit] of units.entries()) {
    const length = Math.min(ragged?.get(row) ?? columns, columns);
    const cost = costOf(values.slice(row * columns, row * columns + length), unit);
    if (typeof cost === 'string') return leaveOut(row, `the row of ${unit.key} ${cost}`);
    costs.push(cost);
  }
  units.forEach((unit, row) => setCost(unit, costs[row], placeOf(row), report));
  if (rows > units.length) report.warn(placeOf(units.length), 'The costs of reactive power in gencost were left out.');
}

/** The cost in a row, or what is wrong with it. */
function costOf([model, , , count, ...rest]: number[], { pminMw, pmaxMw }: DraftGenerator): Cost | string {
  if (model !== COST_MODEL.piecewise && model !== COST_MODEL.polynomial) return `has the MODEL ${model}, not 1 or 2`;
  if (!Number.isInteger(count) || count < 0) return 'has no whole number as its NCOST';
  const wanted = model === COST_MODEL.piecewise ? 2 * count : count;
  if (rest.length < wanted) return `has ${rest.length} values after NCOST, and needs ${wanted}`;
  const values = rest.slice(0, wanted);
  if (!values.every((value) => Math.abs(value) < 1e15)) return 'has a value that is not a finite number below 1e15';

  if (model === COST_MODEL.polynomial || count === 0) {
    const coefficients = values.reverse();
    if (isConvexQuadratic(coefficients)) return { coefficients };
    const [low, high] = [Math.min(pminMw ?? NaN, pmaxMw ?? NaN), pmaxMw ?? NaN];
    if (!Number.isFinite(high - low)) return 'is no convex quadratic, so it needs a finite PMIN and PMAX';
    return { coefficients };
  }
  const points: CostPoint[] = [];
  for (let k = 0; k < wanted; k += 2) {
    const [mw, costPerHour, last] = [values[k], values[k + 1], points.at(-1)];
    if (mw === last?.mw && costPerHour === last.costPerHour) continue;
    if (last && mw <= last.mw) return 'has points whose MW do not rise';
    points.push({ mw, costPerHour });
  }
  return { points };
}

function isConvexQuadratic([, , quadratic = 0, ...higher]: number[]): boolean {
  return quadratic >= 0 && higher.every((coefficient) => coefficient === 0);
}

function setCost(unit: DraftGenerator, cost: Cost, place: Place, report: Report): void {
  unit.costUnit = GENCOST_UNIT;
  if ('points' in cost) return setCostCurve(unit, cost.points, place, report);
  const { coefficients } = cost;
  if (isConvexQuadratic(coefficients)) {
    const [costPerHour = 0, costPerMwh = 0, quadratic] = coefficients;
    return void Object.assign(unit, { costPerHour, costPerMwh, costPerMw2h: quadratic || null });
  }
  const [low, high] = [Math.min(unit.pminMw!, unit.pmaxMw!), unit.pmaxMw!];
  const points = Array.from({ length: high > low ? SEGMENTS + 1 : 1 }, (_, k) => {
    const mw = low + ((high - low) * k) / SEGMENTS;
    return { mw, costPerHour: coefficients.reduceRight((sum, coefficient) => sum * mw + coefficient, 0) };
  });
  if (coefficients.slice(3).some(Boolean)) {
    report.warn(
      place,
      `Costs of a degree above 2 became curves of ${SEGMENTS} segments, for these generators`,
      unit.key,
    );
  }
  setCostCurve(unit, points, place, report);
}
