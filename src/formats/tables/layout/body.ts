import type { Report } from '../../report.js';
import { type Header, matchOf } from './header.js';
import type { Sheet } from '../../files/sheet.js';

export interface DataRow {
  /** Counts from 1. */
  row: number;
  cells: string[];
}

const TOTAL = /^((grand )?totals?|sum):?$|^sub-?totals?\b/i;
const DASHES = /^\s*[-–—=]+\s*$/;
const NAMED_TOTAL = /^totals?\b|\btotals?:?$/i;
/** Alone in its row: a sentence, rather than a name. */
const SENTENCE = /^[#*`]|\S\s+\S+\s+\S|: /;

/** The rows below the header that hold data: not empty rows, repeated headers, notes or totals. */
export function dataRows(sheet: Sheet, { first: top, last, cells: header }: Header, report: Report): DataRow[] {
  const { file, rows } = sheet;
  const headerRows = rows.slice(top - 1, last);
  const width = header.findLastIndex(({ text }) => text) + 1;
  const body: DataRow[] = [];
  const [key, from, to] = ['key', 'fromBus', 'toBus'].map((field) =>
    header.flatMap((cell, offset) => (matchOf(cell)?.column.field === field ? offset : [])),
  );
  /** In a list of lines, a row without a far end may be the heading of a section, or a total. */
  const isLabel = (cells: string[], filled: string[]): boolean => {
    const has = (offsets: number[]): boolean => offsets.some((offset) => cells[offset]?.trim());
    if (to.length === 0 || has(to)) return false;
    if (NAMED_TOTAL.test(filled[0].trim().slice(0, 200))) return true;
    if (has(key) || has(from)) return false;
    return (filled.length === 1 && /\p{L}{3}/u.test(filled[0])) || isSum(cells);
  };
  const sums: number[] = [];
  const isSum = (cells: string[]): boolean =>
    cells.every((cell, offset) => {
      if (!cell.trim()) return true;
      sums[offset] ??= body.reduce((sum, above) => sum + (Number(above.cells[offset]) || 0), 0);
      return Math.abs(sums[offset] - Number(cell)) <= 1e-3 * sums[offset];
    });
  for (let row = last + 1; row <= rows.length; row++) {
    const cells = rows[row - 1];
    const filled = cells.filter((cell) => cell.trim());
    const first = filled[0]?.trim().slice(0, 200);
    const isRule = filled.length > 1 && filled.every((cell) => DASHES.test(cell));
    if (!first || isRule || headerRows.some((above) => cells.every((cell, offset) => cell === above[offset]))) continue;
    if (
      /^#(\s|$)/.test(first) ||
      TOTAL.test(first) ||
      isLabel(cells, filled) ||
      (filled.length === 1 && width > 1 && SENTENCE.test(first))
    ) {
      report.warn({ file, row }, 'Notes and totals were left out, in these rows', String(row));
    } else body.push({ row, cells });
  }

  const marked = body.filter(({ cells }) => cells[0].startsWith('#'));
  for (const { row } of marked.length < body.length ? marked : []) {
    report.warn({ file, row }, 'These rows start with # but were read, since a comment starts with "# "', String(row));
  }
  const unnamed = body.find(({ cells }) => cells.some((cell, offset) => cell.trim() && !header[offset]?.text));
  if (unnamed) report.warn({ file, row: unnamed.row }, 'Cells under no heading were left out.');
  return sheet.delimiter
    ? alignedRows(sheet, body, Math.max(...headerRows.map(({ length }) => length)), width, report)
    : body;
}

/** In delimited text, a delimiter too many or too few moves cells into other columns. */
function alignedRows(sheet: Sheet, body: DataRow[], length: number, width: number, report: Report): DataRow[] {
  const { file, delimiter, endsAbruptly } = sheet;
  const shortestRow = body.reduce((shortest, { cells }) => Math.min(shortest, cells.length), Infinity);
  const short = body.filter(({ cells }) => cells.length < width);
  const truncated = short.length === 1 && short[0] === body.at(-1) && (endsAbruptly || body.length > 2);
  return body.filter(({ row, cells }) => {
    const refuse = (message: string): false => {
      report.problem({ file, row }, message);
      return false;
    };
    // Some programs end every row but the header with a delimiter.
    if (cells.length > Math.max(length, shortestRow) || cells.slice(width).some((cell) => cell.trim())) {
      const hint = delimiter === ',' ? ' A decimal comma, or a comma in a name, needs quotes.' : '';
      return refuse(`The row has more cells than the header's ${width}.${hint}`);
    }
    if (cells.some((cell) => cell.includes('\n') && cell.split(delimiter!).length >= width && width > 1)) {
      return refuse('A quote that is not closed runs on into the next row.');
    }
    if (cells.length >= width) return true;
    if (truncated) return refuse(`The last row has fewer cells than the header's ${width}, so the file is truncated.`);
    report.warn({ file, row }, 'The last cells are missing, and take their defaults, in these rows', String(row));
    return true;
  });
}
