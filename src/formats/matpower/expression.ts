import { quoted } from '../report.js';
import { parseDecimal } from '../files/text.js';
import type { ScriptCursor } from './cursor.js';
import { CONSTANTS, FUNCTIONS, OPERATORS, PREFIXES, SHAPES } from './functions.js';
import { readLiteral } from './literal.js';
import {
  type Matrix,
  scalar,
  ScriptError,
  select,
  type Selection,
  selectionOf,
  type Subscripts,
  textValue,
  transpose,
} from './matrix.js';

/** A variable, or a field of one: `mpc.bus`. */
export const NAME = /[A-Za-z]\w{0,62}(?:\.[A-Za-z]\w{0,62}){0,9}/y;
const NUMBER = /(?:\d+(?:\.(?![*/^]|\.\.)\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?/y;
const POWER = /\.?\^/y;
const PREFIX = /[-+~]/y;
const COLON = /:/y;

/** The binary operators but the powers, from the loosest to the tightest. */
const LEVELS = [/\|/y, /&/y, /[=~<>]=|[<>]/y, COLON, /[-+]/y, /\.?[*/]/y];
const MOST_NESTED = 50;

/** Evaluates MATLAB's arithmetic as it parses it. */
export class Expressions {
  readonly variables = new Map<string, Matrix>();
  /** The variables that a statement has read, or changed in part. */
  readonly used = new Set<string>();
  /** Directly between brackets, a blank may separate two cells. */
  private inLiteral = false;
  /** What `end` stands for in the subscript being read. */
  private end: number | undefined;
  private depth = 0;

  constructor(private readonly cursor: ScriptCursor) {}

  evaluate(inLiteral = false, end = this.end): Matrix {
    const outer = { inLiteral: this.inLiteral, end: this.end, depth: this.depth };
    if (++this.depth > MOST_NESTED) throw new ScriptError('it is nested too deeply');
    Object.assign(this, { inLiteral, end });
    try {
      return this.binary(0);
    } finally {
      Object.assign(this, outer);
    }
  }

  /** Reads subscripts of `matrix`, after the opening parenthesis. Those of an assignment may make it grow. */
  selection(matrix: Matrix, grows = false, close = ')'): Selection {
    const { cursor } = this;
    const subscripts: Subscripts = [];
    const firstEnd = matrix.rows === 1 && this.hasOneSubscript() ? matrix.columns : matrix.rows;
    do {
      const end = subscripts.length > 0 ? matrix.columns : firstEnd;
      subscripts.push(cursor.accept(':') ? null : this.evaluate(false, end));
    } while (cursor.accept(',') && subscripts.length < 2);
    cursor.expect(close);
    const selection = selectionOf(matrix, subscripts, grows);
    const { rows, columns } = selection;
    cursor.spend(Math.max(rows.length * columns.length, rows.length, columns.length));
    return selection;
  }

  /** Looks ahead for a comma between the subscripts, since a lone one counts the cells of a row. */
  private hasOneSubscript(): boolean {
    const { text, at: start } = this.cursor;
    let at = start;
    for (let depth = 0; at < text.length && !(depth === 0 && text[at] === ','); at++) {
      depth += Number('([{'.includes(text[at])) - Number(')]}'.includes(text[at]));
      if (depth < 0) break;
    }
    this.cursor.spend(at - start);
    return text[at] !== ',';
  }

  private binary(level: number): Matrix {
    if (level === LEVELS.length) return this.prefixed(() => this.power());
    let left = this.binary(level + 1);
    for (let symbol; (symbol = this.operator(LEVELS[level]));) {
      const right = this.binary(level + 1);
      if (symbol !== ':') left = this.counted(OPERATORS[symbol](left, right));
      else if (this.operator(COLON)) left = this.range(left, right, this.binary(level + 1));
      else left = this.range(left, scalar(1), right);
    }
    return left;
  }

  /** Between brackets, `1 -2` is two cells, while `1 - 2` and `1-2` are one. */
  private operator(pattern: RegExp): string | undefined {
    const { cursor } = this;
    const start = cursor.at;
    const blankBefore = cursor.skipBlanks();
    const symbol = cursor.take(pattern);
    const isSign = this.inLiteral && blankBefore && (symbol === '+' || symbol === '-') && !/[ \t]/.test(cursor.next);
    if (symbol && !isSign) return symbol;
    cursor.at = start;
    return undefined;
  }

  private prefixed(operand: () => Matrix): Matrix {
    const symbols: string[] = [];
    for (let symbol; this.cursor.skipBlanks(), (symbol = this.cursor.take(PREFIX));) symbols.push(symbol);
    return symbols.reduceRight((value, symbol) => this.counted(PREFIXES[symbol](value)), operand());
  }

  private power(): Matrix {
    let value = this.primary();
    for (let symbol; ; this.counted(value)) {
      if (this.cursor.take(/\.?'/y)) value = transpose(value);
      else if ((symbol = this.operator(POWER)))
        value = OPERATORS[symbol](
          value,
          this.prefixed(() => this.primary()),
        );
      else return value;
    }
  }

  private primary(): Matrix {
    const { cursor } = this;
    if (cursor.accept('(')) return this.enclosed();
    if (cursor.accept('[')) return readLiteral(cursor, ']', () => this.evaluate(true));
    if (cursor.accept('{')) return readLiteral(cursor, '}', () => this.evaluate(true));
    const number = cursor.take(NUMBER);
    if (number) return scalar(parseDecimal(number)!);
    const text = cursor.takeString();
    if (text !== undefined) return textValue(text);
    const name = cursor.take(NAME);
    if (!name) throw cursor.unexpected();
    if (name === 'end' && this.end !== undefined) return scalar(this.end);

    const called = (!this.inLiteral || cursor.next === '(') && cursor.accept('(');
    const value = this.variables.get(name) ?? CONSTANTS.get(name);
    if (value) this.used.add(name);
    if (value) return called ? select(value, this.selection(value)) : value;
    const apply = FUNCTIONS.get(name);
    if (apply && called) return this.counted(apply(this.enclosed()));
    const build = SHAPES.get(name);
    if (build && called) {
      const inputs = [this.evaluate()];
      if (cursor.accept(',')) inputs.push(this.evaluate());
      cursor.expect(')');
      return build(inputs, (cells) => cursor.spend(cells));
    }
    throw unknownName(name);
  }

  private enclosed(): Matrix {
    const value = this.evaluate();
    this.cursor.expect(')');
    return value;
  }

  private range(...bounds: Matrix[]): Matrix {
    const [first, step, last] = bounds.map(({ values }) => (values.length === 1 ? values[0] : NaN));
    const columns = Math.max(0, Math.floor((last - first) / step + 1e-10) + 1);
    this.cursor.spend(columns);
    return { rows: 1, columns, values: Array.from({ length: columns }, (_, index) => first + index * step) };
  }

  private counted(value: Matrix): Matrix {
    this.cursor.spend(value.values.length);
    return value;
  }
}

export function unknownName(name: string): ScriptError {
  return new ScriptError(
    `${quoted(name)} is neither a variable of the file nor plain arithmetic, and code is never run`,
  );
}
