import { commonCurrency, costUnitName } from '../../../grid/cost-units.js';
import type { Sheet } from '../../files/sheet.js';
import { quoted } from '../../report.js';
import { isNumeric, isOperatingCost, parseUnit, scaled, type Unit, UNSTATED } from '../../units.js';
import type { Heading } from '../headings/choose.js';
import { RANK } from '../headings/match.js';
import { type CellValue, cellValue, type SeparatorMeaning, splitAmount } from './cells.js';
import { type DecimalMark, decimalMarkOfCell } from './numbers.js';

export interface ColumnCell {
  /** NaN, or a made-up identifier, where there is a problem. */
  value: CellValue;
  /** What the value is still in, where converting it takes more than its own cell. */
  unit?: Unit;
  /** What the cell was in, where its heading does not say. */
  stated?: Unit;
  problem?: string;
}

/** What becomes of whole-number identifiers that have passed through floating point. */
const NEEDLESS_FRACTION = /^(\d+)[.,]0{1,2}$/;
/** No circuit costs this much in any currency's plain units, so the heading's multiple cannot be meant. */
const ABSURD_COST = 1e11;
/** A demand of fewer percent is more likely a growth than a share. */
const LEAST_DEMAND_PERCENT = 20;
/** Digits, with a point that can only be decimal. Most cells are so, and need no further look. */
const PLAIN_NUMBER = /^-?(?:\d{1,15}|0\.\d{1,20}|\d{1,15}\.(?:\d\d?|\d{4,20}))$/;

/** Ratios, with a test for a value that is more likely something else, and the advice for it. */
const SCALE: [(value: number) => boolean, string] = [(value) => value >= 20, 'may be in percent. Add the sign'];
const DOUBTFUL: Partial<Record<string, typeof SCALE>> = {
  tap: [
    (value) => (value > 0 && value < 0.25) || value > 4 || (Number.isInteger(value) && value > 1),
    'may be a tap position, or a change in percent. Give the ratio, such as 1.025',
  ],
  demandScale: SCALE,
  generationScale: SCALE,
};

/** Reads the trimmed cells of one column. With `cellsWin`, a cell's unit may differ from its heading's. */
export function readColumn(
  texts: string[],
  heading: Heading,
  meaning: SeparatorMeaning,
  { rowUnits, cellsWin }: { rowUnits?: string[]; cellsWin?: boolean },
): (ColumnCell | undefined)[] {
  const { quantity, field } = heading.column;
  const isText = quantity === 'text';
  const isOperating = isOperatingCost(quantity);
  const floated = isText && texts.every((text) => !text || NEEDLESS_FRACTION.test(text));
  const parsed = new Map<string, Unit | undefined>();
  const unitOf = (text: string): Unit | undefined => {
    if (!parsed.has(text))
      parsed.set(text, parseUnit(quantity, quantity === 'money' || isOperating ? text : text.replace(/\p{Sc}/gu, '')));
    return parsed.get(text);
  };

  const doubtful = heading.rank > RANK.ownName || cellsWin ? undefined : DOUBTFUL[field];
  const waits = ['impedance', 'susceptance', 'money'].includes(quantity);
  const cellOf = (amount: number, unit: Unit): ColumnCell => {
    const stated = unit === heading.unit ? undefined : unit;
    if (waits || unit.physical) return { value: amount, unit: unit === UNSTATED ? undefined : unit, stated };
    const value = scaled(amount, unit.factor);
    if (isOperating) return { value, unit: { ...unit, factor: 1 }, stated };
    if (!doubtful?.[0](value)) return { value, unit: undefined, stated };
    return { value: NaN, problem: `${amount} ${doubtful[1]}, or map the column to ${heading.column.name} to keep it.` };
  };
  const takesPlain = isNumeric(quantity) && !rowUnits;

  const cells = texts.map((text, index): ColumnCell | undefined => {
    if (!text) return undefined;
    if (takesPlain && PLAIN_NUMBER.test(text)) return cellOf(Number(text), heading.unit);
    const refuse = (problem: string): ColumnCell => ({ value: isText ? `?${index}` : NaN, problem });
    const read = cellValue(floated ? text.replace(NEEDLESS_FRACTION, '$1') : text, heading, meaning);
    if (typeof read !== 'object') return read === '' ? undefined : { value: read };
    if ('problem' in read) return refuse(read.problem);
    const own = read.unit ? unitOf(read.unit) : UNSTATED;
    if (!own) return refuse(`${quoted(text)} is not a number.`);
    const ofRow = rowUnits?.[index] ? unitOf(rowUnits[index]) : UNSTATED;
    if (!ofRow)
      return refuse(`The row's unit, ${quoted(rowUnits![index])}, cannot be converted to ${heading.column.name}.`);
    const both = isOperating ? combineOperating : combine;
    const given = both(heading.unit, ofRow, cellsWin);
    const unit = given && both(given, own, cellsWin);
    if (!unit) return refuse(`${quoted(text)} is not a number in ${(given ?? heading.unit).name}, the column's unit.`);
    if (own.cost?.multiple === 1 && unit.cost!.multiple > 1 && read.amount * unit.cost!.multiple >= ABSURD_COST) {
      return refuse(`${quoted(text)} cannot be in ${unit.name}, the column's unit.`);
    }
    if (field === 'demandScale' && own.name === '%' && given.name !== '%' && read.amount < LEAST_DEMAND_PERCENT) {
      return refuse(`${quoted(text)} may be a share or a growth. Write ${100 + read.amount}% or ${read.amount / 100}.`);
    }
    return cellOf(read.amount, unit);
  });

  // Among cells in amperes or in millions, a bare number may be in the same, or in the column's own unit.
  const isForeign = ({ factor, physical, perKm, cost, name }: Unit): boolean =>
    name !== '%' && (factor !== 1 || Boolean(physical ?? perKm) || (cost?.multiple ?? 1) > 1);
  const other = heading.unit === UNSTATED ? cells.find((cell) => cell?.stated && isForeign(cell.stated)) : undefined;
  if (!other) return cells;
  const problem = `Other cells of this column are in ${other.stated!.name}, and this one names no unit.`;
  return cells.map((cell) =>
    cell && !cell.stated && !cell.problem && cell.value !== 0 ? { value: NaN, problem } : cell,
  );
}

/** The unit of a cell that names `own` under a heading that names `given`. Undefined if they contradict each other. */
function combine(given: Unit, own: Unit, cellsWin = false): Unit | undefined {
  if (own === UNSTATED || own.name === given.name) return given;
  if (given === UNSTATED) return own;
  if (own.cost) {
    // "$5" under "Cost (M$)" is five million.
    const currency = commonCurrency(given.cost?.currency ?? null, own.cost.currency);
    const multiple = own.cost.multiple > 1 || cellsWin ? own.cost.multiple : (given.cost?.multiple ?? 1);
    if (currency === undefined) return undefined;
    const cost = { currency, multiple };
    const per = /\/.*/.exec(own.name)?.[0] ?? /\/.*/.exec(given.name)?.[0] ?? '';
    return { name: costUnitName(cost) + per, factor: 1, cost, perKm: own.perKm ?? given.perKm };
  }
  // A percent cell is a fraction, whether its heading says pu or %.
  if (own.name === '%' && /^(pu|%)/.test(given.name)) {
    return { ...given, name: given.name.replace(/^pu/, '%'), factor: own.factor };
  }
  if (cellsWin) return own;
  return own.factor === given.factor && own.physical === given.physical && own.perKm === given.perKm
    ? given
    : undefined;
}

/** As `combine`, for a generator's cost. "$0.03" under "Cost ($/kWh)" is in the heading's unit. */
function combineOperating(given: Unit, own: Unit, cellsWin = false): Unit | undefined {
  if (own === UNSTATED) return given;
  if (given === UNSTATED) return own;
  const currency = commonCurrency(given.cost?.currency ?? null, own.cost?.currency ?? null);
  if (currency === undefined) return undefined;
  if (own.factor === given.factor || (own.factor === 1 && !own.name.includes('/')))
    return { ...given, cost: currency === null ? undefined : { currency, multiple: 1 } };
  return cellsWin || (given.factor === 1 && !given.name.includes('/')) ? own : undefined;
}

/** The decimal marks that a column's cells prove. */
export function provenMarks(cells: string[], heading: Heading): DecimalMark[] {
  const marks = new Set<DecimalMark>();
  const small = isSmall(heading);
  for (const cell of cells) {
    if (!cell.includes(',') && (marks.has('.') ? cell.indexOf('.') === cell.lastIndexOf('.') : !cell.includes('.')))
      continue;
    const mark = decimalMarkOfCell(splitAmount(cell)?.digits ?? cell, small);
    if (mark) marks.add(mark);
  }
  return [...marks];
}

/** `proven` are the marks that the column's cells prove, and `fallback` the one that other columns do. */
export function separatorMeaning(
  { decimalMark, delimiter }: Sheet,
  heading: Heading,
  proven: DecimalMark[],
  fallback: DecimalMark | null,
): SeparatorMeaning {
  if (isSmall(heading) && !decimalMark) return { '.': '.', ',': ',' };
  const mark = decimalMark ?? (proven.length > 1 ? null : (proven[0] ?? fallback));
  // Between commas and in a workbook, a point is decimal unless other cells show otherwise.
  if (!delimiter) return { '.': proven.includes(',') ? null : '.', ',': mark };
  return { '.': mark ?? (delimiter === ',' && proven.length === 0 ? '.' : null), ',': mark };
}

/** Per-unit values and angles never reach 1,000, so their mark is always decimal. */
function isSmall({ column, unit }: Heading): boolean {
  const isRatio = ['pu', 'voltage', 'impedance', 'susceptance', 'degrees'].includes(column.quantity);
  return isRatio && unit.factor === 1 && !unit.physical;
}
