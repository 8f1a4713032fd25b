import writeExcelFile, { type Row, type Sheet } from 'write-excel-file/node';
import { printable } from '../formats/report.js';
import type { Block, Cell, ReportDocument, Table } from './document.js';

/** What Excel allows in a cell. */
const MOST_CHARACTERS = 32_767;
const WIDEST = 70;

/** A string cell, which a spreadsheet never evaluates. */
function textCell(text: string, look: { fontWeight?: 'bold'; fontSize?: number; wrap?: boolean } = {}): Row[number] {
  const value = printable(text.replace(/[\uFFFE\uFFFF]/g, '')).slice(0, MOST_CHARACTERS);
  return { type: String, value, alignVertical: 'top', wrap: true, ...look };
}

/** The first sheet has the report's words. Each table has its own, with all its rows, and numbers as numbers. */
export function writeWorkbook({ title, subtitle, sections }: ReportDocument): Promise<Uint8Array> {
  const heading = (words: string, fontSize: number): Row => [
    textCell(words, { fontWeight: 'bold', fontSize, wrap: false }),
  ];
  const words = sections.flatMap(({ title, blocks }) => [[], heading(title, 13), ...blocks.flatMap(rowsOf)]);
  const first = {
    sheet: 'Report',
    columns: [{ width: 32 }, { width: 120 }],
    data: [heading(title, 16), [textCell(subtitle, { wrap: false })], ...words],
  };
  const tables = sections.flatMap(({ blocks }) => blocks.filter((block) => block.kind === 'table'));
  return writeExcelFile([first, ...tables.map(sheetOf)]).toBuffer();
}

function rowsOf(block: Block): Row[] {
  const pair = (term: string, value: string): Row => [term ? textCell(term) : null, textCell(value)];
  switch (block.kind) {
    case 'text':
      return [pair('', block.text)];
    case 'figures':
      return block.figures.map(({ label, value }) => pair(label, value));
    case 'terms':
      return block.terms.map((term) => pair(...term));
    case 'code':
      return block.lines.map((line) => pair('', line));
    case 'table':
      return [pair(block.title, 'See the sheet of this name.')];
    case 'map':
      return [];
  }
}

function sheetOf({ title, columns, rows }: Table): Sheet<never> {
  const cellOf = (cell: Cell, k: number): Row[number] => {
    if (typeof cell !== 'number') return cell === null ? null : textCell(cell);
    const { format = 2 } = columns[k];
    const decimals = format === 'percent' ? '.0%' : format === 'year' || format === 0 ? '' : `.${'0'.repeat(format)}`;
    return {
      type: Number,
      value: cell,
      alignVertical: 'top',
      format: `${format === 'year' ? '' : '#,##'}0${decimals}`,
    };
  };
  const widthOf = (heading: string, k: number): number =>
    rows.reduce((most, row) => Math.max(most, typeof row[k] === 'string' ? row[k].length : 10), heading.length);
  return {
    sheet: title,
    stickyRowsCount: 1,
    columns: columns.map(({ heading }, k) => ({ width: Math.min(WIDEST, widthOf(heading, k) + 2) })),
    data: [
      columns.map(({ heading }) => textCell(heading, { fontWeight: 'bold' })),
      ...rows.map((row) => row.map(cellOf)),
    ],
  };
}
