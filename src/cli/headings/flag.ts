import { InvalidArgumentError, Option } from 'commander';
import type { HeadingMapping } from '../../formats/read.js';
import type { ImportError } from '../../formats/report.js';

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
export function suggestMappings({ faults }: ImportError): string | null {
  const flags = new Set<string>();
  for (const { file, remedies = [] } of faults) {
    for (const { heading, column = IGNORE, needsUnit } of remedies) {
      const source = FILE.test(`${file}:${heading}`) ? `${file}:${heading}` : heading;
      flags.add(`${source}=${column}${needsUnit ? ':UNIT' : ''}`);
    }
  }
  const lines = [...flags].slice(0, MOST_SUGGESTED).map((flag) => `  --column '${flag.replaceAll("'", "'\\''")}'`);
  return lines.length > 0
    ? ['To say what a column holds, or to ignore it, add the flag that fits:', ...lines].join('\n')
    : null;
}
