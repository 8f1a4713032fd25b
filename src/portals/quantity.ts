import { type DecimalMark, decimalMarkOf, parseNumber } from '../formats/tables/values/numbers.js';
import { splitAmount } from '../formats/tables/values/cells.js';
import { parseUnit, type Quantity, type Unit, UNSTATED } from '../formats/units.js';

/** Why one cell cannot be read. The message goes on from the cell's text. */
export class CellError extends Error {}

/**
 * Reads the cells of one column. A cell that names its unit is taken at its word, and any other is in `unit`.
 * `usualMark` settles "1.250" or "1,250" where the column itself does not.
 */
export function quantityReader(
  cells: string[],
  quantity: Quantity,
  unit: string | null,
  usualMark: DecimalMark | null,
): (cell: string) => { amount: number; unit: Unit } {
  const mark = decimalMarkOf(cells.map((cell) => splitAmount(cell)?.digits ?? ''));
  const mapped = parseUnit(quantity, unit ?? '') ?? UNSTATED;
  return (cell) => {
    const { digits = '', unit: suffix = '' } = splitAmount(cell) ?? {};
    const amount = parseNumber(digits, mark ?? (usualMark && digits.includes(usualMark) ? usualMark : null));
    if (amount === 'ambiguous') throw new CellError('may have a decimal mark or a thousands separator');
    if (amount === null) throw new CellError('is not a number');
    const named = suffix ? parseUnit(quantity, suffix) : UNSTATED;
    if (!named) throw new CellError('is not a number in a unit of this column');
    if (named === UNSTATED) return { amount, unit: mapped };
    // "$5" in a column of M$ is five million, and "10%" in one of % on 50 MVA is on that base.
    const isPart =
      mapped.name.startsWith(named.name) ||
      (named.cost?.multiple === 1 && named.cost.currency === mapped.cost?.currency);
    if (!isPart && (mapped.perKm || mapped.baseMva)) throw new CellError(`is not in ${mapped.name}`);
    return { amount, unit: isPart && (mapped.perKm || mapped.baseMva || mapped.cost) ? mapped : named };
  };
}
