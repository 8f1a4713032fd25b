import type { Sheet } from '../../files/sheet.js';
import { TABLE_NAMES, TABLES } from '../columns.js';
import type { HeadingReader } from '../headings/mapping.js';
import { RANK } from '../headings/match.js';
import { findHeader, type Header, matchOf } from '../layout/header.js';
import { wordsOfName } from '../layout/identify.js';
import { meaningOf, speaksOfChange } from './actions.js';

/** What lists hold where a column does not apply to a row. */
const PLACEHOLDER = /^\s*(-+|[–—]|n\/a|n\.a\.|none)\s*$/i;
/** A plain `Group` or `Year` may be only a label in a list of candidates. */
const RULE = /requir|depend|prereq|predecessor|exclu|alternativ|conflict|earliest/i;
const NEW_FIGURE = /^(new|proposed|future|uprated)/i;

/**
 * The sheet as a list of projects, or null if it has no actions. A column such as `Type` may say what a row does or
 * only what it is, so it counts as the action where its cells say more than a list of candidate corridors could.
 */
export function asProjectList(sheet: Sheet, reader: HeadingReader): { sheet: Sheet; reader: HeadingReader } | null {
  const header = findHeader(sheet, 'projects', reader);
  if (!header?.fields.has('action')) return null;
  const words = wordsOfName(sheet);
  const isNamedSo = words.some((word) => TABLES.projects.names.test(word));
  const isOtherTable = !isNamedSo && words.length === 1 && TABLE_NAMES.some((one) => TABLES[one].names.test(words[0]));
  const isExplicit = header.cells
    .map(matchOf)
    .some((match) => match?.column.field === 'action' && match.rank >= RANK.ownName);
  if (isOtherTable && !isExplicit) return null;
  const [best, ...others] = columnsFor('action', sheet, header)
    .map((column) => ({ ...column, known: column.cells.filter((cell) => 'action' in meaningOf(cell)).length }))
    .sort((a, b) => Math.max(b.rank, RANK.synonym) - Math.max(a.rank, RANK.synonym) || b.known - a.known);
  const names = [...columnsFor('project', sheet, header), ...columnsFor('projectName', sheet, header)];
  const isOfProjects = isNamedSo || names.some(({ text }) => /project/i.test(text));
  const hasCosts = ['cost', 'totalCost', 'costPerKm'].some((field) => header.fields.has(field));
  const saysMore = (): boolean =>
    header.cells.some((cell) => matchOf(cell) && RULE.test(cell.text)) ||
    names.slice(0, 1).some(({ cells }) => new Set(cells).size < cells.length) ||
    best.cells.map(meaningOf).some((meaning) => 'action' in meaning && meaning.action !== 'add');
  const changes = best.cells.some(speaksOfChange) && (isOfProjects || hasCosts);
  const isList = isExplicit
    ? best.rank > RANK.ownName || isOfProjects || (!isOtherTable && hasCosts && best.known > 0)
    : changes || (isOfProjects && best.known * 2 > best.cells.length && saysMore());
  if (!isList) return null;

  const fields = header.cells.map((cell) => matchOf(cell)?.column.field);
  const isBlank = (cell: string, offset: number): boolean =>
    PLACEHOLDER.test(cell) && !(fields[offset]?.startsWith('project') && /\p{L}/u.test(cell));
  const rows = sheet.rows.map((cells, index) =>
    index < header.last ? cells : cells.map((cell, offset) => (isBlank(cell, offset) ? '' : cell)),
  );
  // Beside `New rating`, `Rating` is today's.
  const renewed = new Set(fields.filter((_, offset) => NEW_FIGURE.test(header.cells[offset].text)));
  const old = header.cells.filter(
    (cell, offset) =>
      fields[offset] &&
      renewed.has(fields[offset]) &&
      !NEW_FIGURE.test(cell.text) &&
      matchOf(cell)!.rank <= RANK.ownName,
  );
  const passedOver = new Set(
    [...old, ...others.filter(({ rank }) => rank < best.rank || !isExplicit)].map(({ text }) => text),
  );
  return {
    sheet: { ...sheet, rows },
    reader: (heading, table) => (passedOver.has(heading) ? undefined : reader(heading, table)),
  };
}

/** The columns that could be this field, with their filled cells. */
function columnsFor(field: string, { rows }: Sheet, header: Header): { text: string; rank: number; cells: string[] }[] {
  return header.cells.flatMap((cell, offset) => {
    const match = matchOf(cell);
    if (match?.column.field !== field) return [];
    const cells = rows.slice(header.last).flatMap((row) => row[offset]?.trim() || []);
    return { text: cell.text, rank: match.rank, cells };
  });
}
