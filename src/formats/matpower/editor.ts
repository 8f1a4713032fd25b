import { numberText } from '../cases/numbers.js';
import { printable, Report } from '../report.js';
import { type CaseField, Script } from './script.js';

type Span = [start: number, end: number];

/**
 * Changes the tables of a MATPOWER case, and leaves the rest of its text. A table that is written out and never used is
 * changed where it stands. Any other gets statements after the file's own, so that they apply to its final values.
 */
export class MatpowerEditor {
  private readonly script: Script;
  private readonly fields: Map<string, CaseField>;
  private readonly cells = new Map<string, Span[] | null>();
  private readonly edits: [...Span, text: string][] = [];
  private readonly statements: string[] = [];

  constructor(private readonly text: string) {
    this.script = new Script('', text, new Report());
    this.fields = this.script.read().fields;
  }

  /** Both are 0 for a table that the case lacks. */
  sizeOf(name: string): { rows: number; columns: number } {
    return this.fields.get(name)?.value ?? { rows: 0, columns: 0 };
  }

  /** As the case had it. */
  row(name: string, row: number): number[] {
    const { values, columns } = this.fields.get(name)!.value;
    return values.slice(row * columns, (row + 1) * columns);
  }

  set(name: string, row: number, column: number, value: number): void {
    const cell = this.cellsOf(name)?.[row * this.sizeOf(name).columns + column];
    if (cell) this.edits.push([...cell, numberText(value)]);
    else this.statements.push(`${this.variable(name)}(${row + 1}, ${column + 1}) = ${numberText(value)};`);
  }

  /** Adds rows, before the row `at` or at the end. They are cut or filled with zeros to fit the table. */
  add(name: string, rows: { values: number[]; comment?: string }[], at = this.sizeOf(name).rows): void {
    if (rows.length === 0) return;
    const size = this.sizeOf(name);
    const lines = rows.map(({ values, comment }) => {
      const cells = Array.from({ length: size.columns || values.length }, (_, column) =>
        numberText(values[column] ?? 0),
      );
      return `\t${cells.join('\t')};${comment ? `\t% ${comment}` : ''}\n`;
    });
    const cells = this.cellsOf(name);
    const variable = this.variable(name);
    if (cells) return this.insert(cells[at * size.columns]?.[0] ?? this.fields.get(name)!.span![1] - 1, lines.join(''));
    const [head, tail] =
      at < size.rows ? [`${variable}(1:${at}, :);`, `${variable}(${at + 1}:end, :)`] : [`${variable};`, ''];
    this.statements.push(`${variable} = [${size.rows > 0 ? head : ''}\n${lines.join('')}${tail}];`);
  }

  remove(name: string, rows: number[]): void {
    const cells = rows.length > 0 && this.cellsOf(name);
    const { columns } = this.sizeOf(name);
    if (cells === null)
      this.statements.push(`${this.variable(name)}([${rows.map((row) => row + 1).join(' ')}], :) = [];`);
    if (!cells) return;
    for (const row of rows) {
      const end = cells[(row + 1) * columns - 1][1];
      this.edits.push([
        cells[row * columns][0],
        end + /^[ \t,]*;?/.exec(this.text.slice(end, end + 80))![0].length,
        '',
      ]);
    }
  }

  /** Adds to a list of texts that has `count` entries, as its rows or along its one row. */
  addTexts(name: string, count: number, texts: string[]): void {
    const { rows, columns } = this.sizeOf(name);
    const span = this.fields.get(name)?.span;
    const lines = texts.map((text) => `\t${quoted(text)}${"\t''".repeat(Math.max(0, columns - 1))};\n`).join('');
    if (texts.length === 0) return;
    if (rows === 0) this.statements.push(`${this.variable(name)} = {\n${lines}};`);
    else if (span && rows === count && this.text[span[1] - 1] === '}') this.insert(span[1] - 1, lines);
    else texts.forEach((text, index) => this.setText(name, count, count + index, text));
  }

  setText(name: string, count: number, index: number, text: string): void {
    const subscripts = this.sizeOf(name).rows === count ? `${index + 1}, 1` : index + 1;
    this.statements.push(`${this.variable(name)}{${subscripts}} = ${quoted(text)};`);
  }

  /** The changed file, as a function of that name with these comments under its first line. */
  finish(functionName: string, comments: string[]): string {
    const head = /^([ \t]*function\b[^\n%=]*=[ \t]*)(\w+).*\n/m.exec(this.script.text);
    const start = head ? head.index + head[1].length : 0;
    if (head) this.edits.push([start, start + head[2].length, functionName]);
    const below = head ? head.index + head[0].length : 0;
    this.edits.push([below, below, comments.map((comment) => `% ${printable(comment)}\n`).join('')]);
    if (this.statements.length > 0) this.insert(this.script.end, `\n${this.statements.join('\n')}\n`);
    const parts: string[] = [];
    let copied = 0;
    for (const [from, to, text] of this.edits.toSorted((a, b) => a[0] - b[0])) {
      parts.push(this.text.slice(copied, from), text);
      copied = to;
    }
    return parts.join('') + this.text.slice(copied);
  }

  private variable(name: string): string {
    return this.script.prefix + name;
  }

  /** Puts whole lines before a place. */
  private insert(at: number, lines: string): void {
    const lineStart = this.text.lastIndexOf('\n', at - 1) + 1;
    if (this.text.slice(lineStart, at).trim() === '') this.edits.push([lineStart, lineStart, lines]);
    else this.edits.push([at, at, `\n${lines}`]);
  }

  /** Where each cell of a table is written. Null unless each is one word, between one pair of brackets. */
  private cellsOf(name: string): Span[] | null {
    if (!this.cells.has(name)) {
      const { span: [start, end] = [0, 0], value } = this.fields.get(name) ?? {};
      const text = this.script.text.slice(start, end).replace(/[%#].*/g, (comment) => ' '.repeat(comment.length));
      const isPlain = /^\[[^[\]{}():'"]*\]$/.test(text) && !text.includes('...');
      const words = isPlain
        ? Array.from(text.matchAll(/[^\s,;[\]]+/g), ({ 0: word, index }): Span => [
            start + index,
            start + index + word.length,
          ])
        : null;
      this.cells.set(name, words?.length === value?.values.length ? words : null);
    }
    return this.cells.get(name)!;
  }
}

function quoted(text: string): string {
  return `'${printable(text).replaceAll("'", "''")}'`;
}
