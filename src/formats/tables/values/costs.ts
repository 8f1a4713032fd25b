import { costUnitName } from '../../../grid/cost-units.js';
import { type Draft, placeOf } from '../../draft/draft.js';
import { mapOrIgnore, quoted, type Remedy } from '../../report.js';
import { scaled, type Unit } from '../../units.js';
import { normalizeHeading, RANK } from '../headings/match.js';
import type { Table, TableRow } from '../table.js';

interface Price {
  field: string;
  amount: number;
  unit?: Unit;
}

/** Totals are rounded, and so are the lengths that they come from. */
const ROUNDING = 0.02;
const BY_LENGTH = /^\s*(per |\/)(km|mi|mile)\s*$/i;

/** The name of a cost's unit as the draft keeps it, which is empty where none is stated. */
export function statedCostUnit(unit: Unit | undefined): string {
  return unit?.cost ? costUnitName(unit.cost) : '';
}

/** Settles what one circuit costs, from the row's cost, its total, or its cost for each km. */
export function settleCircuitCost(
  table: Table,
  row: TableRow,
  lengthKm: () => number | null | undefined,
  { report }: Draft,
): void {
  const { values, origin } = row;
  const auxiliary = (field: string): Price | undefined => {
    const cell = table.auxiliary(row, field);
    return cell && { field, amount: Number(cell.value), unit: cell.unit };
  };
  const plain =
    values.cost === undefined ? undefined : { field: 'cost', amount: Number(values.cost), unit: row.units?.cost };
  const heading = table.headings.get('cost');
  const isMapped = (heading?.rank ?? 0) > RANK.ownName;
  const total = plain && isMapped ? undefined : auxiliary('totalCost');
  let price = total ?? plain ?? auxiliary('costPerKm');
  if (!price) return;

  const per = price.unit?.perKm
    ? undefined
    : table.unknown.find(({ offset }) => BY_LENGTH.test(row.cells[offset] ?? ''));
  if (per) {
    const message = `${quoted(per.text)} says that this cost is by length. Map that column to unit, or as ignored.`;
    report.doubt(placeOf(row, price.field), message, mapOrIgnore(per.text, 'unit'));
  }

  const hasRivals = table.headings.has('totalCost') || table.headings.has('costPerKm');
  if (plain && !hasRivals && !plain.unit?.perKm && !/unit/i.test(heading!.text)) {
    values.costUnit = statedCostUnit(plain.unit);
    return;
  }

  const length = Number(values.lengthKm ?? lengthKm() ?? 0);
  const word = normalizeHeading(heading?.text ?? '');
  const isPerCircuit = isMapped || /circuit|ckt|each/.test(word);
  const refuse = (field: string, message: string, remedies: Remedy[] = []): void =>
    report.doubt(placeOf(row, field), message, remedies);
  const asCost = (...fields: string[]): Remedy[] =>
    fields.map((field) => ({ heading: origin.columns[field]!, column: 'cost' }));
  if (plain && total && !plain.unit?.perKm) {
    const multiples = plain.unit?.cost && total.unit?.cost ? total.unit.cost.multiple / plain.unit.cost.multiple : 1;
    const isTimes = (count: number): boolean =>
      Math.abs(total.amount * multiples - plain.amount * count) <= ROUNDING * total.amount * multiples;
    const lengthUnit = table.headings.get('lengthKm')?.unit.factor ?? 1;
    const counts = [values.maxAdd, values.circuits].map(Number).filter((count) => count > 1);
    if (isPerCircuit || isTimes(1)) price = plain;
    else if (isTimes(length) || isTimes(length / lengthUnit)) price = total;
    else if (counts.some(isTimes)) price = plain;
    else if (!Number.isNaN(plain.amount + total.amount)) {
      const both = `${quoted(origin.columns.cost!)} and ${quoted(origin.columns.totalCost!)}`;
      refuse(
        'totalCost',
        `${both} differ, and not by the length or the circuits. Map the cost of one circuit to cost.`,
        asCost('cost', 'totalCost'),
      );
    }
  } else if (price === plain && !isPerCircuit && !plain.unit?.perKm && word.includes('unitcost') && length > 0) {
    refuse(
      'cost',
      'Beside a length, a unit cost may be for a circuit or for a km. Map it to cost, or to cost_per_km.',
      mapOrIgnore(heading!.text, 'cost', 'cost_per_km'),
    );
  }
  const rate = price === plain && !isPerCircuit ? row.auxiliary?.costPerKm : undefined;
  if (plain && rate?.unit?.perKm) {
    const multiples = plain.unit?.cost && rate.unit.cost ? rate.unit.cost.multiple / plain.unit.cost.multiple : 1;
    if (plain.amount < ((1 - ROUNDING) * Number(rate.value) * multiples * length) / rate.unit.perKm) {
      refuse(
        'cost',
        `This is less than ${quoted(origin.columns.costPerKm!)} times the length. Map the whole cost to cost.`,
        mapOrIgnore(origin.columns.cost!, 'cost'),
      );
    }
  }
  if (price === total && Number(values.maxAdd) > 1) {
    const message = 'The total cost was read as that of one circuit, though several may be built, in these rows';
    report.warn(placeOf(row, 'totalCost'), message, String(origin.row));
  }

  const { field, amount, unit } = price;
  if (unit?.perKm && length === 0 && amount !== 0) refuse(field, "A cost by length needs the corridor's length_km.");
  values.cost = unit?.perKm ? scaled(amount, length / unit.perKm) : amount;
  values.costUnit = statedCostUnit(unit);
  (row.units ??= {}).cost = unit;
  if (field !== 'cost') origin.columns = { ...origin.columns, cost: origin.columns[field] };
}
