import { parseDecimal } from '../../files/text.js';

export type DecimalMark = '.' | ',';

/** One mark before exactly three digits: 1,250 is either 1250 or 1.25. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}(?:[, '’]\d{3}){1,9}(?:\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}(?:[. '’]\d{3}){1,9}(?:,\d*)?$/,
};

/** Undoes typography: true minus signs, narrow spaces, full-width digits. */
function plain(text: string): string {
  return /^[\d.-]*$/.test(text) ? text : text.normalize('NFKC').trim().replace(/[−–]/g, '-');
}

function parseWith(text: string, mark: DecimalMark): number | null {
  if (GROUPED[mark].test(text)) text = text.replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '');
  if (mark === ',') return text.includes('.') ? null : parseDecimal(text.replace(',', '.'));
  return parseDecimal(text);
}

/** The decimal mark that one cell proves. With `small`, it holds a quantity that never reaches 1,000. */
export function decimalMarkOfCell(cell: string, small = false): DecimalMark | null {
  if (!cell.includes('.') && !cell.includes(',')) return null;
  const text = plain(cell);
  if (AMBIGUOUS.test(text)) return small ? (text.includes('.') ? '.' : ',') : null;
  return parseWith(text, '.') !== null ? '.' : parseWith(text, ',') !== null ? ',' : null;
}

/** The decimal mark that the cells prove. Null if none does, or if they disagree. */
export function decimalMarkOf(cells: Iterable<string>): DecimalMark | null {
  const marks = new Set(Array.from(cells, (cell) => decimalMarkOfCell(cell)));
  return marks.has('.') === marks.has(',') ? null : marks.has('.') ? '.' : ',';
}

/** A number as people write it. `mark` settles only what could be read both ways. Null if it is no number. */
export function parseNumber(cell: string, mark: DecimalMark | null): number | 'ambiguous' | null {
  const text = plain(cell);
  if (AMBIGUOUS.test(text)) return mark ? parseWith(text, mark) : 'ambiguous';
  return parseWith(text, '.') ?? parseWith(text, ',');
}
