import { commonCurrency, costUnitName } from '../../../grid/cost-units.js';
import type { CostPoint } from '../../../grid/network.js';
import { FINITE } from '../../draft/checks.js';
import { type Draft, type DraftGenerator, NOT_FOUND, placeOf } from '../../draft/draft.js';
import { setCostCurve } from '../../draft/generator-costs.js';
import { quoted, type Report } from '../../report.js';
import type { Table, TableRow } from '../table.js';

const COST_FIELDS = ['costPerMwh', 'costPerHour', 'costPerMw2h'];

/** The currency that a row's costs state, which is empty if they state none. Undefined for a row without costs. */
export function currencyOf(row: TableRow, report: Report): string | undefined {
  const given = COST_FIELDS.filter((field) => row.values[field] !== undefined);
  let currency: string | null = null;
  for (const field of given) {
    const common = commonCurrency(currency, row.units?.[field]?.cost?.currency ?? null);
    if (common === undefined)
      report.problem(placeOf(row, field), "The row's costs are in two currencies. Convert one.");
    else currency = common;
  }
  if (given.length === 0) return undefined;
  return currency === null ? '' : costUnitName({ currency, multiple: 1 });
}

/** A new cost for each MWh is all that the unit's energy costs, so it does not add to the curve that it had. */
export function dropReplacedCosts(unit: DraftGenerator, row: TableRow, report: Report): void {
  if (row.values.costPerMwh === undefined) return;
  if (unit.costCurve || (unit.costPerMw2h && row.values.costPerMw2h === undefined)) {
    const message = 'The cost for each MWh replaces the curve or the quadratic cost that these generators had';
    report.warn(placeOf(row, 'costPerMwh'), message, unit.key);
  }
  unit.costCurve = unit.costPerMw2h = null;
}

/** Reads a row for each point of a curve. It replaces all that the unit cost before these tables. */
export function readCostCurves(
  table: Table,
  rows: TableRow[],
  { generators, report }: Draft,
  costedHere: Set<string>,
): void {
  const fields = ['generator', 'mw', 'costPerHour'];
  if (!table.requireColumns(...fields)) return;
  const curves = new Map<DraftGenerator, (CostPoint & { row: TableRow })[]>();
  for (const row of rows) {
    const blank = fields.find((field) => row.values[field] === undefined);
    if (blank) {
      report.problem(placeOf(row, blank), 'The value is missing.');
      continue;
    }
    const position = generators.find(String(row.values.generator), placeOf(row, 'generator'));
    const [mw, costPerHour] = [Number(row.values.mw), Number(row.values.costPerHour)];
    const bad = Object.entries({ mw, costPerHour }).find(([, value]) => !FINITE.holds(value));
    if (bad) report.problem(placeOf(row, bad[0]), `It must be ${FINITE.wanted}, not ${bad[1]}.`);
    if (bad || position === NOT_FOUND) continue;
    const unit = generators.list[position];
    if (!curves.has(unit)) curves.set(unit, []);
    curves.get(unit)!.push({ mw, costPerHour, row });
  }
  for (const [unit, points] of curves) {
    const [{ row }] = points.sort((a, b) => a.mw - b.mw);
    const twin = points.find(({ mw }, k) => mw === points[k - 1]?.mw);
    if (twin || points.length === 1) {
      const fault = twin ? `two points at ${twin.mw} MW` : 'one point, and needs two or more';
      report.problem(placeOf(twin?.row ?? row, 'mw'), `The curve of ${quoted(unit.key)} has ${fault}.`);
      continue;
    }
    if (!costedHere.has(unit.key)) unit.costPerHour = unit.costPerMwh = unit.costPerMw2h = null;
    unit.costUnit = currencyOf(row, report) || (costedHere.has(unit.key) ? unit.costUnit : '');
    setCostCurve(
      unit,
      points.map(({ mw, costPerHour }) => ({ mw, costPerHour })),
      placeOf(row, 'costPerHour'),
      report,
    );
  }
}
