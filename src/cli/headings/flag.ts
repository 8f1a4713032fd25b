import { InvalidArgumentError, Option } from 'commander';
import type { HeadingMapping } from '../../formats/read.js';
import { type ImportError, quoted } from '../../formats/report.js';
import { columnsOf, TABLE_NAMES } from '../../formats/tables/columns.js';

const IGNORE = 'ignore';
const MOST_SUGGESTED = 20;

/** A heading may hold a colon too, so a file is told by its extension. */
const FILE = /^([^:]*\.(?:csv|tsv|txt|xlsx|xlsm)(?:, sheet [^:]*)?):(.+)$/is;

export interface ColumnFlags {
  column?: HeadingMapping[];
}

export function columnOption(): Option {
  const help =
    "how to read a table's column: '[FILE:]HEADING=COLUMN[:UNIT]', such as 'lines.csv:Reactance=x_pu:%', " +
    `or 'HEADING=${IGNORE}'; may be repeated`;
  return new Option('--column <mapping>', help).argParser((text, earlier: HeadingMapping[] = []) => [
    ...earlier,
    parseMapping(text),
  ]);
}

export function parseMapping(text: string): HeadingMapping {
  const [, source = '', column = '', unit = ''] = (/^(.+)=([^:=]*)(?::([^=]*))?$/s.exec(text) ?? []).map((part) =>
    part?.trim(),
  );
  if (!source || !(column || unit) || (column === IGNORE && unit)) {
    throw new InvalidArgumentError(
      `It must be like 'lines.csv:Reactance=x_pu', 'Reactance=x_pu:%' or 'Notes=${IGNORE}'.`,
    );
  }
  const [, file = null, heading = source] = FILE.exec(source) ?? [];
  return column === IGNORE
    ? { file, heading, ignore: true }
    : { file, heading, column: column || null, unit: unit || null };
}

/** The flags that would do what the problems of an import advise. Null if none advises a mapping. */
export function suggestMappings({ faults, columns }: ImportError): string | null {
  const names = new Set(TABLE_NAMES.flatMap(columnsOf).map(({ name }) => name));
  const flags = new Set<string>();
  for (const { file, column, message } of faults.filter((fault) => /\bmap\b/i.test(fault.message))) {
    const headings = columns.filter((reading) => reading.file === file).map(({ heading }) => heading);
    // A problem lies either at a heading, or at a column that the table lacks.
    const atHeading = headings.includes(column!);
    const isTie = /\bstand for\b/.test(message);
    const meant = atHeading && !isTie ? [column!] : headings.filter((heading) => message.includes(quoted(heading)));
    const needsUnit = /\bwith its unit\b/.test(message);
    const advised = [...message.replace(/"[^"]*"/g, '').matchAll(/\b(?:to|stand for|column as) (\w+)/g)].map(
      ([, name]) => name,
    );
    const targets = (atHeading ? advised : [column!]).filter((name) => names.has(name));
    for (const heading of meant) {
      const source = FILE.test(`${file}:${heading}`) ? `${file}:${heading}` : heading;
      for (const target of targets) flags.add(`${source}=${target}${needsUnit ? ':UNIT' : ''}`);
      if (atHeading) flags.add(`${source}=${IGNORE}`);
    }
  }
  const lines = [...flags].slice(0, MOST_SUGGESTED).map((flag) => `  --column '${flag.replaceAll("'", "'\\''")}'`);
  return lines.length > 0
    ? ['To say what a column holds, or to ignore it, add the flag that fits:', ...lines].join('\n')
    : null;
}
