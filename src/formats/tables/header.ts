import { limitMessage, LIMITS } from '../limits.js';
import { quoted, type Report } from '../report.js';
import { type Column, matchHeading, normalizeHeading, TABLE_NAMES, type TableName, TABLES } from './columns.js';
import type { Sheet } from '../files/sheet.js';

/** A column as one sheet has it. */
export interface Heading {
  column: Column;
  text: string;
  offset: number;
  /** Converts its values to the column's unit. NaN if nothing does. */
  scale: number;
}

/** How far down a header is looked for, below titles and notes. */
const HEADER_DEPTH = 50;

/** The tables that only an export has. */
const RESULTS = /^(summary|buildlist|loadings|voltages)$/;

/** The fields that give away a table whose name does not, from the most telling. */
const SIGNATURES: [TableName, ...string[]][] = [
  ['dispatch', 'scenario', 'generator', 'pgMw'],
  ['demand', 'scenario', 'bus', 'pdMw'],
  ['scenarios', 'scenario', 'demandScale'],
  ['corridors', 'fromBus', 'toBus', 'xPu'],
  ['contingencies', 'contingency', 'fromBus', 'toBus'],
  ['corridors', 'fromBus', 'toBus'],
  ['costs', 'key', 'cost'],
  ['costs', 'key', 'maxAdd'],
  ['buses', 'key', 'reference'],
  ['buses', 'key', 'baseKv', 'pdMw'],
  ['generators', 'bus', 'pgMw'],
  ['buses', 'key', 'pdMw'],
  ['buses', 'key', 'latitude'],
  ['shunts', 'key', 'shuntMaxAdd'],
  ['contingencies', 'contingency', 'corridor'],
  ['contingencies', 'contingency', 'generator'],
  ['contingencies', 'contingency', 'bus'],
];

/** Which table a sheet holds, by its name or else by its headings. Null if it holds none. */
export function identifyTable(sheet: Sheet, report: Report): TableName | null {
  if (RESULTS.test(normalizeHeading(sheet.name))) return null;
  const words = sheet.name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/\P{L}+/u);
  const named = TABLE_NAMES.filter((table) => words.some((word) => TABLES[table].names.test(word)));
  const fitting = SIGNATURES.filter(([table, ...fields]) => {
    const found = findHeader(sheet, table)?.fields;
    return fields.every((field) => found?.has(field));
  }).map(([table]) => table);

  // In `candidate lines` and `bus coordinates`, the table that adds to another is meant.
  const fits = (table: TableName): boolean => fitting.some((other) => TABLES[other].columns === TABLES[table].columns);
  const exact = named.length === 1 && words.filter(Boolean).length === 1;
  // Read as corridors, a list such as `line outages` would change nothing, and be lost without a word.
  if (fits('contingencies') && words.some((word) => /^outages?$/.test(word))) return 'contingencies';
  if (TABLES.contingencies.names.test(words.findLast(Boolean) ?? '')) return 'contingencies';
  const byName = exact || named.includes('contingencies');
  const table = named.findLast(fits) ?? (byName ? named.at(-1) : (fitting[0] ?? named.at(-1)));
  if (!table && sheet.rows.some((row) => row.some((cell) => cell.trim()))) {
    report.warn({ file: sheet.file }, 'It was left out, since neither its name nor its headings are those of a table.');
  }
  return table ?? null;
}

/** The first of the top rows with the most known headings. */
export function findHeader({ rows }: Sheet, table: TableName): { index: number; fields: Set<string> } | undefined {
  let best: { index: number; fields: Set<string> } | undefined;
  for (let index = 0, seen = 0; index < rows.length && seen < HEADER_DEPTH; index++) {
    if (!rows[index].some(Boolean)) continue;
    seen++;
    const words = rows[index].slice(0, LIMITS.columns).filter((cell) => /\p{L}/u.test(cell));
    const fields = new Set(words.flatMap((cell) => matchHeading(cell, table)?.column.field ?? []));
    if (fields.size > (best?.fields.size ?? 0)) best = { index, fields };
  }
  return best;
}

/** The known headings of a header row, by field. */
export function readHeadings(sheet: Sheet, index: number, table: TableName, report: Report): Map<string, Heading> {
  const cells = sheet.rows[index].map((cell) => cell.trim());
  const at = (column?: string): { file: string; row: number; column?: string } => ({
    file: sheet.file,
    row: index + 1,
    column,
  });
  if (cells.findLastIndex(Boolean) >= LIMITS.columns) report.refuse(at(), limitMessage('columns'));
  const headings = new Map<string, Heading>();
  const unknown: string[] = [];
  const isOwnName = ({ text, column }: Heading): boolean => normalizeHeading(text) === normalizeHeading(column.name);
  cells.forEach((text, offset) => {
    const match = text ? matchHeading(text, table) : undefined;
    if (!match) return void (text && unknown.push(text));
    const heading = { column: match.column, text, offset, scale: match.scale ?? NaN };
    const rival = headings.get(heading.column.field);
    if (!rival) headings.set(heading.column.field, heading);
    else if (isOwnName(rival) === isOwnName(heading) && Number.isNaN(rival.scale) === Number.isNaN(heading.scale)) {
      report.problem(
        at(text),
        `Both ${quoted(rival.text)} and ${quoted(text)} stand for ${heading.column.name}. Keep one.`,
      );
    } else {
      const wins = isOwnName(heading) || Number.isNaN(rival.scale);
      if (wins) headings.set(heading.column.field, heading);
      unknown.push(wins ? rival.text : text);
    }
  });
  for (const { column, text, scale } of headings.values()) {
    if (Number.isNaN(scale))
      report.problem(at(text), `This unit cannot be converted. Give the column as ${column.name}.`);
  }
  for (const field of ['rPu', 'xPu', 'bPu']) {
    const { text = '', column } = headings.get(field) ?? {};
    if (column?.stems.includes(normalizeHeading(text))) {
      report.warn(at(), 'These columns name no unit, and were read as pu on 100 MVA', quoted(text));
    }
  }
  const absent = TABLES[table].columns.filter(({ field }) => !headings.has(field));
  for (const text of unknown) {
    const meant = absent.find(({ name }) => isMisspelling(normalizeHeading(text), normalizeHeading(name)));
    if (meant) report.problem(at(text), `Is this ${meant.name}? Spell it so, or give it a name that is further off.`);
    else report.warn(at(), 'These columns are not known, and were left out', quoted(text));
  }
  return headings;
}

/**
 * Whether one letter was added, dropped, changed or swapped. A column left out for a typing slip would take its
 * default.
 */
function isMisspelling(text: string, name: string): boolean {
  if (name.length < 4) return false;
  let start = 0;
  while (start < name.length && text[start] === name[start]) start++;
  const [a, b] = [text.slice(start), name.slice(start)];
  const swapped = a.length > 1 && a[1] + a[0] + a.slice(2) === b;
  return swapped || a.slice(1) === b || a === b.slice(1) || (name.length > 6 && a.slice(1) === b.slice(1));
}
