import type { DecimalMark } from '../tables/numbers.js';

/** A CSV file or a sheet of a workbook, as cells of text. */
export interface Sheet {
  /** Names it in messages. */
  file: string;
  /** The sheet's name, or the file's without its folder and extension. */
  name: string;
  /** Empty rows are kept, so that each has the number that a spreadsheet shows. */
  rows: string[][];
  /** Where it is known beforehand. */
  decimalMark?: DecimalMark;
  /** Of a CSV file. */
  delimiter?: string;
  /** A CSV file whose last line has no line break may have been cut short. */
  endsAbruptly?: boolean;
}

/** A spreadsheet takes a cell that starts like this for a formula, unless an apostrophe comes first. */
const FORMULA = /^'*[=+\-@]/;

export function guardFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function unguardFormula(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
