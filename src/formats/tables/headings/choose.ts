import type { Sheet } from '../../files/sheet.js';
import { type Place, quoted, type Remedy, type Report } from '../../report.js';
import { parseUnit, type Unit, UNSTATED } from '../../units.js';
import { auxiliaryColumns, type TableName, TABLES } from '../columns.js';
import { type Header, matchOf } from '../layout/header.js';
import { type HeadingMatch, normalizeHeading, RANK, withUnit } from './match.js';
import { isAbout, type Topic } from './topics.js';

/** A column as one sheet has it. */
export interface Heading extends HeadingMatch {
  text: string;
  offset: number;
  unit: Unit;
}

/** Where two headings stand for one of these, neither is read. What then lacks them says so. */
const DISPENSABLE = new Set(['baseKv', 'unit', 'powerFactor', 'costPerKm', 'totalCost']);

/**
 * The headings to read, the best for each column first. One in another kind of unit follows, and fills the blanks of
 * the first: lines may be rated in amperes, and transformers in MVA.
 */
export function chooseHeadings(sheet: Sheet, header: Header, table: TableName, report: Report): Heading[] {
  const at = (column?: string): Place => ({ file: sheet.file, row: header.row, column });
  const auxiliary = auxiliaryColumns(table);
  const hasRatingB = header.cells.some(({ text }) => /^rat(e|ing)\s*[([]b[)\]]$/i.test(text));
  const byYear = header.fields.has('years') && !header.fields.has('year') && !hasPlainValues(header);
  const rivals = new Map<string, (HeadingMatch & { text: string; offset: number })[]>();
  header.cells.forEach((cell, offset) => {
    let match = matchOf(cell);
    if (!match || (/^m(w|var)$/.test(match.column.quantity) && Boolean(match.year) !== byYear)) return;
    // Beside `Rate (B)`, `Rate (A)` is the first of a set.
    if (hasRatingB && match.rank <= RANK.ownName && /^rat(e|ing)\s*[([]a[)\]]$/i.test(cell.text)) {
      match = { ...match, unit: UNSTATED };
    }
    const key = `${match.column.field} ${match.year}`;
    rivals.set(key, [...(rivals.get(key) ?? []), { ...match, text: cell.text, offset }]);
  });

  return [...rivals.values()].flatMap((found) => {
    const [best, ...others] = found.sort((a, b) => b.rank - a.rank);
    const { column, text, unit, rank } = best;
    const isTied = others[0]?.rank === rank;
    if ((isTied || !unit) && auxiliary.includes(column) && DISPENSABLE.has(column.field) && rank <= RANK.ownName)
      return [];
    if (isTied) {
      const both = `Both ${quoted(text)} and ${quoted(others[0].text)} stand for ${column.name}`;
      const remedies = [text, others[0].text].map((heading) => ({ heading, column: column.name }));
      report.doubt(at(others[0].text), `${both}. Keep one, or map one to it.`, remedies);
    }
    if (!unit) {
      const doubt =
        normalizeHeading(text) === 'ratinga'
          ? 'This may be rating A, or in amperes.'
          : 'This unit cannot be converted.';
      report.doubt(at(text), `${doubt} Give the column as ${column.name}, or map it with its unit.`, withItsUnit(best));
    }
    if (unit === UNSTATED && normalizeHeading(text) === 'ratinga' && !header.fields.has('emergencyRatingMva')) {
      report.warn(
        at(),
        `${quoted(text)} was read as the first of a set of ratings, in MVA. For amperes, write "Rating (A)".`,
      );
    }
    const kindOf = (one: Unit | null): string => `${one?.physical} ${Boolean(one?.perKm)}`;
    const fallbacks = others.filter(
      (other) =>
        other.unit &&
        kindOf(other.unit) !== kindOf(unit) &&
        others.every((one) => one === other || one.rank !== other.rank),
    );
    return [best, ...(rank > RANK.ownName ? [] : fallbacks)]
      .map((heading): Heading => ({ ...heading, unit: heading.unit ?? UNSTATED }))
      .map((heading) => withUnitOfTitle(heading, sheet, header, table, report));
  });
}

/** To map a heading with its unit, or else to ignore it. */
export function withItsUnit({ text, column }: Pick<Heading, 'text' | 'column'>): Remedy[] {
  return [{ heading: text, column: column.name, needsUnit: true }, { heading: text }];
}

function hasPlainValues({ fields }: Header): boolean {
  return fields.has('scenario') && (fields.has('pdMw') || fields.has('pgMw'));
}

const TOPIC_OF: Partial<Record<string, Topic>> = { impedance: 'xPu', rating: 'ratingMva', money: 'cost', mw: 'pdMw' };
const NOTE_ROWS = 10;

/** A title or a footnote such as "All costs in k$" gives the unit of a heading that has none. */
function withUnitOfTitle(heading: Heading, sheet: Sheet, header: Header, table: TableName, report: Report): Heading {
  const { column, text, rank } = heading;
  const topic = TOPIC_OF[column.quantity];
  if (heading.unit !== UNSTATED || !topic || (topic === 'pdMw' && column.field !== topic)) return heading;
  const footnotes = sheet.rows
    .slice(Math.max(header.last, sheet.rows.length - NOTE_ROWS))
    .filter((row) => row.filter((cell) => cell.trim()).length === 1);
  const titles = sheet.rows.slice(0, header.first - 1).slice(-NOTE_ROWS);
  const notes = [sheet.name, ...[...titles, ...footnotes].flat()].filter((cell) => cell.length <= 200);
  for (const clause of notes.flatMap((note) => note.split(/[;,]|\.\s|\band\b(?=.*\bin\b.*)(?<=\bin\b.*)/))) {
    const [, bracketed, after] = /[([]([^)\]]+)[)\]]|\bin (.+?)\.?$/i.exec(clause.trim()) ?? [];
    const unit = isAbout(topic, clause) ? parseUnit(column.quantity, bracketed ?? after ?? '') : undefined;
    if (!unit?.name) continue;
    const message = `These columns name no unit, and were read in ${unit.name}, as a title or a note says`;
    report.warn({ file: sheet.file, row: header.row }, message, quoted(text));
    return { ...heading, ...withUnit(column, unit, rank, table), unit };
  }
  return heading;
}

/** The column that a heading is one letter away from. Left out for a typing slip, it would take its default. */
export function misspeltColumn(
  text: string,
  table: TableName,
  present: ReadonlyMap<string, Heading>,
): string | undefined {
  const word = normalizeHeading(text);
  if (word === 'county') return undefined;
  return TABLES[table].columns.find(
    ({ field, name }) => !present.has(field) && isMisspelling(word, normalizeHeading(name)),
  )?.name;
}

/** Whether one letter was added, dropped, changed or swapped. */
function isMisspelling(text: string, name: string): boolean {
  if (name.length < 4 || text === name) return false;
  let start = 0;
  while (start < name.length && text[start] === name[start]) start++;
  const [a, b] = [text.slice(start), name.slice(start)];
  const swapped = a.length > 1 && a[1] + a[0] + a.slice(2) === b;
  return swapped || a.slice(1) === b || a === b.slice(1) || (name.length > 6 && a.slice(1) === b.slice(1));
}
