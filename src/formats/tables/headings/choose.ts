import type { Sheet } from '../../files/sheet.js';
import { type Place, quoted, type Report, withItsUnit } from '../../report.js';
import { type Unit, UNSTATED } from '../../units.js';
import { auxiliaryColumns, type TableName, TABLES } from '../columns.js';
import { type Header, matchOf } from '../layout/header.js';
import { type HeadingMatch, normalizeHeading, RANK, SEASON } from './match.js';
import { withUnitOfNotes } from './notes.js';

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

  // One season's emergency rating does not go with another's normal rating.
  const seasonOf = (text: string): string | undefined => SEASON.exec(text)?.[0].toLowerCase();
  const [normal] = rivals.get('ratingMva undefined')?.toSorted((a, b) => b.rank - a.rank) ?? [];
  const fitsSeason = ({ column, text, rank }: HeadingMatch & { text: string }): boolean =>
    column.field !== 'emergencyRatingMva' ||
    rank > RANK.ownName ||
    [undefined, seasonOf(normal?.text ?? text)].includes(seasonOf(text));

  return [...rivals.values()].flatMap((all) => {
    const found = all.filter(fitsSeason);
    if (found.length === 0) return [];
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
      report.doubt(
        at(text),
        `${doubt} Give the column as ${column.name}, or map it with its unit.`,
        withItsUnit(text, column.name),
      );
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
      .map((heading) => withUnitOfNotes(heading, sheet, header, table, report));
  });
}

function hasPlainValues({ fields }: Header): boolean {
  return fields.has('scenario') && (fields.has('pdMw') || fields.has('pgMw'));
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
