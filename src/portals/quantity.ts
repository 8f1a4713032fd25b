import { type DecimalMark, decimalMarkOf, parseNumber } from '../formats/tables/numbers.js';
import { unitKey, type Units } from './units.js';

/** Why one cell cannot be read. The message goes on from the cell's text. */
export class CellError extends Error {}

/** A number as people write it, then perhaps a unit: "400kV", "1 250,5 MW". */
const QUANTITY = /^([-+−]?[\d.,][\d.,\s']*(?:e[-+]?\d+)?)([^\d]*)$/i;

/**
 * Reads the cells of one column, in the column's own unit. A cell that names its unit is taken at its word;
 * any other is in `unit`, or already in the column's own if that is null. `usualMark` settles "1.250" or "1,250"
 * where the column itself does not.
 */
export function quantityReader(
  cells: string[],
  units: Units,
  unit: string | null,
  usualMark: DecimalMark | null,
): (cell: string, baseKv: number) => number {
  const mark = decimalMarkOf(cells.map((cell) => QUANTITY.exec(cell)?.[1].trim() ?? ''));
  return (cell, baseKv) => {
    const [, digits = '', suffix = ''] = QUANTITY.exec(cell) ?? [];
    const value = parseNumber(digits.trim(), mark ?? (usualMark && digits.includes(usualMark) ? usualMark : null));
    if (value === 'ambiguous') throw new CellError('may have a decimal mark or a thousands separator');
    if (value === null) throw new CellError('is not a number');
    const named = unitKey(suffix) || unit;
    const factor = named === null ? 1 : units.get(named);
    if (factor === undefined) throw new CellError('is not a number in a unit of this column');
    if (typeof factor === 'number') return value * factor;
    if (!(baseKv > 0)) throw new CellError('can be converted only with a base_kv above 0, mapped beside it');
    return value * factor(baseKv);
  };
}
