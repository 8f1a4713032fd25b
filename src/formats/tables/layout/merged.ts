import type { Sheet } from '../../files/sheet.js';
import { formatCount, type Report } from '../../report.js';
import type { Heading } from '../headings/choose.js';
import type { DataRow } from './body.js';

/** One such value across several rows may be that of each, or their sum. */
const ADDS_UP = new Set(['pdMw', 'qdMvar', 'pgMw', 'cost', 'totalCost']);

/** Gives a merged cell's value to each cell that it covers, in rows that have a value of their own. */
export function fillMergedCells(
  { file, merged = [] }: Sheet,
  body: DataRow[],
  headings: Heading[],
  report: Report,
): void {
  if (merged.length === 0) return;
  const byRow = new Map(body.map((data) => [data.row, data]));
  const filled = body.filter(({ cells }) => headings.some(({ offset }) => cells[offset]?.trim()));
  const ownRows = new Set(filled.map(({ row }) => row));
  // A cost that is merged as far as a project's name is that project's, and counts once.
  const names = headings.filter(({ column }) => column.field === 'project' || column.field === 'projectName');
  const isOneProject = (top: number, bottom: number): boolean =>
    merged.some((cell) => cell.top <= top && bottom <= cell.bottom && names.some(({ offset }) => offset === cell.left));
  for (const { top, bottom, left, right } of merged) {
    const value = byRow.get(top)?.cells[left];
    if (!value?.trim()) continue;
    for (const { column, offset, text } of headings.filter(({ offset }) => left <= offset && offset <= right)) {
      for (let row = top; row <= bottom; row++) {
        if (!ownRows.has(row) || (row === top && offset === left)) continue;
        if (row > top && ADDS_UP.has(column.field) && isOneProject(top, bottom)) continue;
        if (row > top && ADDS_UP.has(column.field)) {
          const doubt = `This cell is merged with row ${top}, so its value may be that of each row, or of all together.`;
          report.problem({ file, row, column: text }, `${doubt} Give each row its own.`);
        } else if (offset > left && column.quantity !== headings.find((one) => one.offset === left)?.column.quantity) {
          report.problem({ file, row, column: text }, 'This cell is merged with one that holds something else.');
        }
        byRow.get(row)!.cells[offset] = value;
      }
    }
  }
}

/** What a workbook hides is read like the rest, which its user may not expect. */
export function warnOfHidden({ file, hidden }: Sheet, body: DataRow[], headings: Heading[], report: Report): void {
  if (!hidden) return;
  if (hidden.sheet) report.warn({ file }, `This sheet is hidden, but its ${formatCount(body.length)} rows were read.`);
  for (const { row } of body) {
    if (hidden.rows.has(row))
      report.warn({ file, row }, 'These rows are hidden or filtered out, but were read', String(row));
  }
  for (const { offset, text } of headings) {
    if (hidden.columns.has(offset)) report.warn({ file }, 'These columns are hidden, but were read', `"${text}"`);
  }
}
