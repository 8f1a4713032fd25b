import { CsvError, parse } from 'csv-parse/sync';
import { limitMessage, LIMITS } from '../limits.js';
import type { Report } from '../report.js';
import { isHeading } from '../tables/headings/match.js';
import { type Sheet, unguardFormula } from './sheet.js';

const DELIMITERS = ['\t', ';', ',', '|'];
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t ]*\n/i;
const SAMPLE_LINES = 50;

/** Splits delimited text into cells. Null, with a problem, if its quotes do not close. */
export function parseCsv(file: string, text: string, report: Report): Sheet | null {
  const declared = SEPARATOR_LINE.exec(text);
  // Excel hides the sep= line, but an editor counts it.
  const body = declared ? text.slice(declared[0].length - 1) : text;
  const delimiter = declared?.[1] ?? delimiterOf(body);
  if (countOf('\n', body, LIMITS.rows) > LIMITS.rows) report.refuse({ file }, limitMessage('rows'));
  if (countOf(delimiter, body, LIMITS.cells) > LIMITS.cells) report.refuse({ file }, limitMessage('cells'));
  const name = file.replace(/^.*[\\/]/s, '').replace(/\.\w+$/, '');
  try {
    return { file, name, rows: split(body, delimiter), delimiter, endsAbruptly: !body.endsWith('\n') };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const row = typeof error.records === 'number' ? error.records + 1 : null;
    report.problem({ file, row }, 'A quoted cell does not end where it should. The file is damaged or truncated.');
    return null;
  }
}

function split(text: string, delimiter: string): string[][] {
  // Text without quotes needs no parser, which is slow on the uneven rows that a title line causes.
  const rows: string[][] = text.includes('"')
    ? parse(text, {
        delimiter,
        record_delimiter: '\n',
        relax_column_count: true,
        relax_quotes: true,
        trim: delimiter !== '\t',
      })
    : text
        .replace(/\n$/, '')
        .split('\n')
        .map((line) => line.split(delimiter));
  return text.includes("'") ? rows.map((row) => row.map(unguardFormula)) : rows;
}

/** The delimiter that reveals most known headings in one line, or else the one that splits the lines most evenly. */
function delimiterOf(text: string): string {
  const lines = text
    .slice(0, 65_536)
    .replace(/"[^"]*"/g, (cell) => cell.replace(/[\t;,|\n]/g, ' '))
    .split('\n')
    .filter((line) => line.trim())
    .slice(0, SAMPLE_LINES);
  const scores = DELIMITERS.map((delimiter) => {
    const rows = lines.map((line) => line.split(delimiter)).filter((cells) => cells.length > 1);
    const headings = Math.max(0, ...rows.map((cells) => cells.filter(isHeading).length));
    const even = Math.max(0, ...rows.map(({ length }) => rows.filter((cells) => cells.length === length).length));
    return (headings > 1 ? headings * SAMPLE_LINES : 0) + even;
  });
  const best = Math.max(...scores);
  return best > 0 ? DELIMITERS[scores.indexOf(best)] : ',';
}

/** Stops counting beyond `most`. */
function countOf(character: string, text: string, most: number): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0 && count <= most; at = text.indexOf(character, at + 1)) count++;
  return count;
}
