import { type Draft, placeOf } from '../../draft/draft.js';
import { quoted } from '../../report.js';
import { RANK } from '../headings/match.js';
import type { Table, TableRow } from '../table.js';

/** The rows of one project. */
export interface Listed {
  key: string;
  /** Its identifier or its name, whichever is not the key. Other rows may call it so. */
  alias?: string;
  rows: TableRow[];
}

/** Gathers the rows of each project. A row without a name belongs to the project above it. */
export function listProjects(table: Table, rows: TableRow[], { report }: Draft): Listed[] {
  const field = table.headings.has('project') ? 'project' : 'projectName';
  const nameIn = (row: TableRow): string | undefined => row.auxiliary?.projectName?.value as string | undefined;
  const byId = new Map<string, Listed>();
  let above: { project: Listed; row: TableRow } | undefined;
  for (const row of rows) {
    const id = (field === 'project' ? row.values.project : table.auxiliary(row, field)?.value) as string | undefined;
    const continues = above && [undefined, nameIn(above.project.rows[0])].includes(nameIn(row));
    if (id === undefined && !continues) {
      report.problem(placeOf(row, field), 'The value is missing.');
      continue;
    }
    if (id !== undefined && !byId.has(id)) byId.set(id, { key: id, alias: nameIn(row), rows: [] });
    const project = id === undefined ? above!.project : byId.get(id)!;
    if (id === undefined) {
      const message = 'These rows name no project, and were read as part of the one above';
      report.warn(placeOf(row, field), message, String(row.origin.row));
    }
    project.rows.push(row);
    above = { project, row };
  }

  // A project has one key. A name says more than a number, but only serves if no two projects share one.
  const listed = [...byId.values()];
  const [idHeading, nameHeading] = [table.headings.get('project'), table.headings.get('projectName')];
  const areNamesKeys =
    new Set(listed.flatMap(({ alias }) => alias ?? [])).size === listed.length &&
    listed.every(({ alias, rows: own }) => own.every((row) => (nameIn(row) ?? alias) === alias));
  if (!idHeading || !nameHeading || idHeading.rank >= RANK.ownName || !areNamesKeys) return listed;
  for (const row of rows) table.auxiliary(row, 'projectName');
  const [name, id] = [quoted(nameHeading.text), quoted(idHeading.text)];
  report.warn(table.at(), `Projects go by ${name}. For them to go by ${id}, map that to project.`);
  return listed.map(({ key, alias, rows: own }) => ({ key: alias!, alias: key, rows: own }));
}

const SEPARATOR = /(\s*[;,|&+]\s*|\s+and\s+)/i;

/** The projects that a cell lists. A name may itself hold a separator, so the longest that is known comes first. */
export function namesIn(text: string, isKnown: (name: string) => boolean): string[] {
  const parts = text.split(SEPARATOR);
  const names: string[] = [];
  for (let start = 0; start < parts.length;) {
    let end = parts.length;
    while (end > start + 1 && !isKnown(parts.slice(start, end).join(''))) end -= 2;
    names.push(parts.slice(start, end).join(''));
    start = end + 1;
  }
  return names.filter(Boolean);
}
