// A column of a project list that is left out may hold a rule or a cost. A plan would then be wrong, so those that seem to are refused.
import { LIMITS } from '../../limits.js';
import { mapOrIgnore, quoted, type Report } from '../../report.js';
import { matchHeading, RANK } from '../headings/match.js';
import { couldHold } from '../headings/topics.js';
import type { Table, TableRow } from '../table.js';
import { parseYear } from '../values/years.js';
import { type Action, meaningOf } from './actions.js';
import { namesIn } from './names.js';

interface ListRow {
  row: TableRow;
  project: object;
  action?: Action;
}

const OF_TODAY = /\b(existing|old|present|current|original|built)\b/;
const hasNumber = (cell: string): boolean => /[1-9]/.test(cell);

/** The column that a heading hints at, and what its cells must then look like. */
const HINTS: [column: string, field: string, heading: RegExp, holds: (cell: string) => boolean][] = [
  ['emergency_rating_mva', 'emergencyRatingMva', /emerg|\blte\b/, hasNumber],
  ['count', 'count', /\b(circuits|ckts)\b/, (cell) => /^[2-9]$/.test(cell)],
  [
    'earliest_year',
    'earliestYear',
    /earliest|not before|\bisd\b|in service|energi[sz]|complet/,
    (cell) => Boolean(parseYear(cell)),
  ],
  ['requires', 'requires', /depend|prereq/, () => true],
  ['group', 'group', /exclusi|alternativ/, () => true],
];

const NOT_OPEN = /^(cancel+ed|withdrawn|rejected|committed|approved|under construction|in[ -]service|completed?)$/i;

/** `find` gives the project that has a name. */
export function checkUnknownColumns(
  table: Table,
  rows: ListRow[],
  find: (name: string) => object | undefined,
  report: Report,
): void {
  for (const { text, offset } of table.unknown) {
    const filled = rows.flatMap((one) => {
      const cell = one.row.cells[offset]?.trim().slice(0, LIMITS.textLength);
      return cell ? { ...one, cell } : [];
    });
    const doubt = (what: string, ...columns: string[]): void => {
      const advice = `Map it to ${columns.join(' or to ')}, or else as ignored.`;
      report.doubt(
        table.at(text),
        `This column was not recognised, and ${what}. ${advice}`,
        mapOrIgnore(text, ...columns),
      );
    };
    // Small numbers may be anything, such as a priority.
    const namesOthers =
      filled.some(({ cell }) => /\p{L}/u.test(cell)) &&
      filled.every(({ cell, project }) =>
        namesIn(cell, (name) => Boolean(find(name))).every((name) => (find(name) ?? project) !== project),
      );
    if (namesOthers) doubt('names other projects', 'requires', 'excludes');

    const words = text.toLowerCase().replace(/[_-]/g, ' ');
    for (const [column, field, heading, holds] of OF_TODAY.test(words) ? [] : HINTS) {
      if (heading.test(words) && !table.headings.has(field) && filled.some(({ cell }) => holds(cell)))
        doubt(`seems to hold ${column}`, column);
    }
    const isWhole =
      table.headings.has('totalCost') || /total|project/i.test(table.headings.get('cost')?.text ?? 'total');
    if (!isWhole && couldHold('cost', text) === 'likely' && filled.some(({ cell }) => hasNumber(cell))) {
      const message =
        'This column was not recognised, and may hold a further cost. Add it to the cost, or map it as ignored.';
      report.doubt(table.at(text), message, mapOrIgnore(text));
    }

    const isGuessed = table.headings.get('action')!.rank < RANK.ownName;
    const isAction = isGuessed && matchHeading(text, 'projects')?.column.field === 'action';
    for (const { row, cell, action } of filled) {
      const meaning = isAction && action ? meaningOf(cell) : undefined;
      if (meaning && 'action' in meaning && kindOf(meaning.action) !== kindOf(action!) && meaning.action !== 'bus') {
        const other = row.origin.columns.action!;
        const message = `${quoted(cell)} in row ${row.origin.row} is not what ${quoted(other)} says. Map the one that counts to action.`;
        report.doubt(
          table.at(text),
          message,
          [text, other].map((heading) => ({ heading, column: 'action' })),
        );
      }
      if (NOT_OPEN.test(cell)) {
        const message = `These rows are ${quoted(cell.toLowerCase())}, but are open to a plan like the rest unless a run commits them or rules them out`;
        report.warn(table.at(text), message, String(row.origin.row));
      }
    }
  }
}

function kindOf(action: Action): Action {
  return action === 'series' ? 'uprate' : action === 'capacitor' || action === 'reactor' ? 'shunt' : action;
}
