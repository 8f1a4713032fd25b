import { quoted, type Report } from '../../report.js';
import { TABLES } from '../columns.js';
import { matchHeading } from '../headings/match.js';
import { wordsOfName } from '../layout/identify.js';
import type { Table, TableRow } from '../table.js';
import { speaksOfChange } from './actions.js';

export const AS_PROJECTS =
  'To offer a change as a project, give the table a project column and an action column, such as uprate.';

/** Warns where a table of corridors looks like a list of projects that lacks its actions. With `defines`, its rows are built. */
export function warnOfMissingActions(table: Table, rows: TableRow[], defines: boolean, report: Report): void {
  const words = wordsOfName(table.sheet);
  const isOfUpgrades = words.some((word) => /^(upgrade|uprate|reinforcement|reconductor|rebuild)/.test(word));
  const keyHeading = table.headings.get('key')?.text ?? '';
  const isNamedSo = words.some((word) => TABLES.corridors.names.test(word));
  if (isOfUpgrades || (defines && !isNamedSo && /project/i.test(keyHeading))) {
    const read = defines ? 'lines that are already built' : table.name;
    report.warn(table.at(), `Without an action column, this table was read as ${read}. ${AS_PROJECTS}`);
  } else if (defines) return;

  for (const { text } of table.header.cells.filter((cell) => cell.text !== keyHeading && cell.match !== 'ignored')) {
    const { field = '' } = matchHeading(text, 'projects')?.column ?? {};
    const isName = field.startsWith('project') && /project/i.test(text);
    if (!isName && !/^(requires|excludes|earliestYear)$/.test(field) && !(field === 'group' && /\s/.test(text)))
      continue;
    const lost = isName ? `The names in ${quoted(text)} are not kept` : `The rules in ${quoted(text)} do not apply`;
    report.warn(table.at(text), `${lost}, since without an action column each row is a corridor.`);
  }
  for (const { origin } of rows.filter(({ cells }) => cells.some(speaksOfChange))) {
    const message =
      'Without an action column a row is a further circuit, or a change that is already made, though these speak of changing what is built';
    report.warn({ file: origin.file, row: origin.row }, message, String(origin.row));
  }
}
