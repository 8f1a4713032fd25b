// What a report is made of. The HTML file and the workbook are two renderings of it.
import type { Drawing, LegendEntry } from '../drawing/drawing.js';
import type { Layout } from '../drawing/layout.js';

export type Cell = string | number | null;

export interface Column<Row> {
  heading: string;
  cell: (row: Row) => Cell;
  /** How its numbers are shown: a fraction as a percentage, a year bare, or with so many decimals. */
  format?: 'percent' | 'year' | number;
}

export interface Table {
  kind: 'table';
  /** Also its sheet's name, so at most 31 characters. */
  title: string;
  columns: Omit<Column<never>, 'cell'>[];
  rows: Cell[][];
  /** How many rows the page has. The workbook has all. */
  printed: number;
}

export interface NetworkMap {
  kind: 'map';
  title: string;
  layout: Layout;
  drawing: Drawing;
  legend: LegendEntry[];
}

export type Block =
  | { kind: 'text'; text: string; tone?: 'good' | 'bad' | 'warning' }
  | { kind: 'figures'; figures: { label: string; value: string }[] }
  | { kind: 'terms'; terms: [string, string][] }
  | { kind: 'code'; lines: string[] }
  | Table
  | NetworkMap;

export interface Section {
  title: string;
  blocks: Block[];
}

export interface ReportDocument {
  title: string;
  subtitle: string;
  sections: Section[];
}

type Absent = null | undefined | false | '';

export function section(title: string, ...blocks: (Block | Absent)[]): Section {
  return { title, blocks: blocks.filter((block): block is Block => Boolean(block)) };
}

/** A paragraph of the sentences that are there. */
export function text(...sentences: (string | Absent)[]): Block & { kind: 'text' } {
  return { kind: 'text', text: sentences.filter(Boolean).join(' ') };
}

/** Columns without a value are left out. Null without rows. */
export function table<Row>(
  title: string,
  rows: readonly Row[],
  columns: Column<Row>[],
  printed = Infinity,
): Table | null {
  if (rows.length === 0) return null;
  const filled = columns.filter(({ cell }) => rows.some((row) => cell(row) !== null));
  return {
    kind: 'table',
    title,
    columns: filled,
    rows: rows.map((row) => filled.map(({ cell }) => cell(row))),
    printed,
  };
}
