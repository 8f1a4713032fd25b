import type { DecimalMark } from '../tables/values/numbers.js';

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
  /** It was made by a portal's mapping, so a cell that names a unit is in that one, whatever its heading. */
  mapped?: boolean;
  merged?: MergedCells[];
  /** Rows count from 1, and columns from 0. */
  hidden?: { sheet: boolean; rows: Set<number>; columns: Set<number> };
}

/** Only the top left cell holds the value. Rows count from 1, and columns from 0. */
export interface MergedCells {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

/**
 * A spreadsheet takes a cell that starts like this for a formula, unless an apostrophe comes first. Where it splits on
 * semicolons or tabs, it does not see our quotes, so a cell may also start after one of those or a line break.
 */
const FORMULA = /(?<=^|[;\t\r\n])(?='*[ "]*[=+\-@])/g;
const GUARD = /(?<=^|[;\t\r\n])'(?='*[ "]*[=+\-@])/g;

export function guardFormula(text: string): string {
  return text.replace(FORMULA, "'");
}

export function unguardFormula(cell: string): string {
  return cell.includes("'") ? cell.replace(GUARD, '') : cell;
}
