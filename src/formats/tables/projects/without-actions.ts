import { quoted, type Report } from '../../report.js';
import type { Table, TableRow } from '../table.js';
import { speaksOfChange } from './actions.js';

export const AS_PROJECTS =
  'To offer a change as a project, give the table a project column and an action column, such as uprate.';

/** Warns where a table of corridors, beside a network, looks like a list of projects that lacks its actions. */
export function warnOfMissingActions(table: Table, rows: TableRow[], report: Report): void {
  const keyHeading = table.headings.get('key')?.text;
  const names = table.header.cells.find(
    ({ text }) => /^project[\s_-]*(name|title|id|no\.?)?$/i.test(text) && text !== keyHeading,
  );
  if (names) {
    const message = `The names in ${quoted(names.text)} are not kept, since without an action column each row is a corridor.`;
    report.warn(table.at(names.text), message);
  }
  for (const { origin } of rows.filter(({ cells }) => cells.some(speaksOfChange))) {
    const message =
      'Without an action column a row is a further circuit, or a change that is already made, though these speak of changing what is built';
    report.warn({ file: origin.file, row: origin.row }, message, String(origin.row));
  }
}
