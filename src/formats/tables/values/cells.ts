import { limitMessage, LIMITS } from '../../limits.js';
import { printable, quoted } from '../../report.js';
import type { Heading } from '../headings/choose.js';
import { normalizeHeading } from '../headings/match.js';
import { type DecimalMark, parseNumber } from './numbers.js';

export type CellValue = string | number | boolean;

/** Why a cell has no value. */
export interface CellProblem {
  problem: string;
}

/** What a mark before exactly three digits means in one column: for a point, and for a comma. Null is ambiguous. */
export type SeparatorMeaning = Record<DecimalMark, DecimalMark | null>;

const YES = /^(1([.,]0+)?|true|yes|y|x|on|in[ _-]?service|closed|wahr|vrai|verdadero|verdadeiro|ja|oui)$/i;
const NO = /^(0([.,]0+)?|false|no|n|off|out[ _-]?of[ _-]?service|falsch|faux|falso|nein|non)$/i;
const UNLIMITED = /^([+-]?)(inf|infinity|∞|unlimited)$/i;
const SPREADSHEET_ERROR = /^#(N\/A|REF!|VALUE!|DIV\/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!)$/;
const AMOUNT =
  /^((?:\p{L}{0,3}\p{Sc}|[A-Z]{3}(?= )|Rs\.?)?)\s?([-+−–]?[\d.,][\d.,\s'’]{0,40}(?:[eE][-+]?\d+)?)((?:[\p{L}\p{Sc}%°].*|\/\s?\p{L}.*)?)$/u;

/** A number, with any unit that its cell names. */
export interface Amount {
  amount: number;
  unit: string;
}

/** Parts "400kV", "$5.2M" or "1 250,5 MW" into a number and its unit. */
export function splitAmount(cell: string): { digits: string; unit: string } | undefined {
  const [, before, digits, after] = AMOUNT.exec(cell) ?? [];
  return digits ? { digits: digits.trim(), unit: `${before} ${after}`.trim() } : undefined;
}

/** The bus types of case files, which a `type` column may hold in place of `reference`. */
export const BUS_TYPE_CELL = /^(?:(3|ref|reference|slack|swing)|1|2|pq|pv)$/i;

export function isTypeHeading({ text }: Pick<Heading, 'text'>): boolean {
  return normalizeHeading(text).endsWith('type');
}

/** The value of a cell that is trimmed and not blank. */
export function cellValue(
  cell: string,
  heading: Heading,
  convention: SeparatorMeaning,
): string | boolean | Amount | CellProblem {
  if (cell.length > LIMITS.textLength) return { problem: limitMessage('textLength') };
  if (cell.startsWith('#DATE ')) {
    if (heading.column.field === 'earliestYear') return cell.slice(6);
    return {
      problem: `The spreadsheet made this the date ${cell.slice(6)}. Format the column as text, and retype it.`,
    };
  }
  if (cell.startsWith('#SCALED ')) {
    return { problem: `The cell's format shows ${cell.slice(8)}, and either may be meant. Give it a plain format.` };
  }
  if (cell === '#UNCALCULATED') return { problem: 'The formula has no value. Open the workbook and save it again.' };
  if (SPREADSHEET_ERROR.test(cell)) return { problem: `The cell holds the error ${cell}.` };

  const { quantity } = heading.column;
  if (quantity === 'text') return /^[ -~]*$/.test(cell) ? cell : tidy(cell);
  if (quantity !== 'flag') return numberOf(cell, heading, convention[cell.includes(',') ? ',' : '.']);
  if (isTypeHeading(heading)) return Boolean(BUS_TYPE_CELL.exec(cell)?.[1]);
  return YES.test(cell) || (NO.test(cell) ? false : { problem: `${quoted(cell)} is neither 1 nor 0.` });
}

function numberOf(cell: string, { column }: Heading, mark: DecimalMark | null): Amount | CellProblem {
  let [digits, unit] = [cell, ''];
  let amount = parseNumber(digits, mark);
  if (amount === null) {
    const [, sign, word] = UNLIMITED.exec(cell) ?? [];
    const isLower = sign === '-' || (column.name.includes('min') && /^u/i.test(word));
    if (word) return { amount: isLower ? -Infinity : Infinity, unit };
    ({ digits, unit } = splitAmount(cell) ?? { digits, unit });
    amount = parseNumber(digits, mark);
  }
  if (amount === null) return { problem: `${quoted(cell)} is not a number.` };
  if (amount !== 'ambiguous') return { amount, unit };
  const advice = `Write ${digits.replace(/[.,]/, '')}, or ${digits}0.`;
  return { problem: `${quoted(cell)} is ambiguous: its mark may be decimal, or group thousands. ${advice}` };
}

/** Drops what cannot be seen, so that identifiers that look the same are the same. */
function tidy(text: string): string {
  const visible = text.replace(/[\u200b\ufeff\u00ad]/g, '').replace(/\u00a0/g, ' ');
  return printable(visible.normalize('NFC')).trim();
}
