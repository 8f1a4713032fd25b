import { limitMessage, LIMITS } from '../limits.js';
import { printable, quoted } from '../report.js';
import { normalizeHeading, scaleOf } from './columns.js';
import type { Heading } from './header.js';
import { type DecimalMark, parseNumber } from './numbers.js';

export type CellValue = string | number | boolean;

/** Why a cell has no value. */
export interface CellProblem {
  problem: string;
}

/** What a mark before exactly three digits means in one column: for a point, and for a comma. Null is ambiguous. */
export type SeparatorMeaning = Record<DecimalMark, DecimalMark | null>;

const YES = /^(1([.,]0+)?|true|yes|y|x|on|wahr|vrai|verdadero|verdadeiro|ja|oui)$/i;
const NO = /^(0([.,]0+)?|false|no|n|off|falsch|faux|falso|nein|non)$/i;
const UNLIMITED = /^([+-]?)(inf|infinity|∞|unlimited)$/i;
const SPREADSHEET_ERROR = /^#(N\/A|REF!|VALUE!|DIV\/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!)$/;
const WITH_UNIT = /^[$€£]?\s?([^\p{L}%°$€£]+)([\p{L}%.]*)[°$€£]?$/u;

/** The bus types of case files, which a `type` column may hold in place of `reference`. */
export const BUS_TYPE_CELL = /^(?:(3|ref|reference|slack|swing)|1|2|pq|pv)$/i;

export function isTypeHeading({ text }: Heading): boolean {
  return normalizeHeading(text).endsWith('type');
}

/** The value of a cell that is trimmed and not blank, in its column's unit. */
export function cellValue(cell: string, heading: Heading, convention: SeparatorMeaning): CellValue | CellProblem {
  if (cell.length > LIMITS.textLength) return { problem: limitMessage('textLength') };
  if (cell.startsWith('#DATE ')) {
    return {
      problem: `The spreadsheet made this the date ${cell.slice(6)}. Format the column as text, and retype it.`,
    };
  }
  if (cell === '#UNCALCULATED') return { problem: 'The formula has no value. Open the workbook and save it again.' };
  if (SPREADSHEET_ERROR.test(cell)) return { problem: `The cell holds the error ${cell}.` };

  const { quantity } = heading.column;
  if (quantity === 'text') return /^[ -~]*$/.test(cell) ? cell : tidy(cell);
  if (quantity !== 'flag') return numberOf(cell, heading, convention[cell.includes(',') ? ',' : '.']);
  if (isTypeHeading(heading)) return Boolean(BUS_TYPE_CELL.exec(cell)?.[1]);
  return YES.test(cell) || (NO.test(cell) ? false : { problem: `${quoted(cell)} is neither 1 nor 0.` });
}

function numberOf(cell: string, { column, scale }: Heading, mark: DecimalMark | null): number | CellProblem {
  let digits = cell;
  let number = parseNumber(digits, mark);
  if (number === null) {
    const [, sign, word] = UNLIMITED.exec(cell) ?? [];
    if (word) return sign === '-' || (column.name.includes('min') && /^u/i.test(word)) ? -Infinity : Infinity;
    // A unit in the cell must agree with the heading's: 5% could be a share or a growth.
    const [, amount, unit] = WITH_UNIT.exec(cell) ?? [];
    if (
      amount &&
      (column.quantity === 'money' ? unit === '' : scaleOf(column.quantity, normalizeHeading(unit)) === scale)
    ) {
      number = parseNumber((digits = amount.trim()), mark);
    }
  }
  if (number === null) return { problem: `${quoted(cell)} is not a number.` };
  if (number !== 'ambiguous') return scale === 1 ? number : Number((number * scale).toPrecision(15));
  const advice = `Write ${digits.replace(/[.,]/, '')}, or ${digits}0.`;
  return { problem: `${quoted(cell)} is ambiguous: its mark may be decimal, or group thousands. ${advice}` };
}

/** Drops what cannot be seen, so that identifiers that look the same are the same. */
function tidy(text: string): string {
  const visible = text.replace(/[\u200b\ufeff\u00ad]/g, '').replace(/\u00a0/g, ' ');
  return printable(visible.normalize('NFC')).trim();
}
