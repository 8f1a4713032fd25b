import { limitMessage, LIMITS } from '../limits.js';
import type { Report } from '../report.js';
import { INDEX_FUNCTIONS } from './columns.js';
import { ScriptCursor } from './cursor.js';
import { Expressions, NAME, unknownName } from './expression.js';
import { assign, grow, type Matrix, scalar, ScriptError, sizeFor, withoutRows } from './matrix.js';

/** One of the case's fields, such as `bus`. */
export interface CaseField {
  value: Matrix;
  line: number;
  /** From the `%column_names%` comment that PowerModels puts above a table. */
  columnNames?: string[];
  /** Where its value is written in the text, if no other statement reads or changes it. */
  span?: [start: number, end: number];
}

const EMPTY_STRUCT = / ?= ?struct(\(\))?(?=[;\n])/y;
const OPENS_BLOCK = /^(if|for|while|switch|try)\b/;
const CLOSES_BLOCK = /^end(if|for|while|switch)?\b/;

/**
 * Works out the fields of a case from its MATLAB text. It knows assignments, arithmetic and `if`, which is what case
 * files use to convert their units. Any other statement is a problem.
 */
export class Script {
  private readonly cursor: ScriptCursor;
  private readonly expressions: Expressions;
  private readonly definitions = new Map<string, Omit<CaseField, 'value'>>();
  /** Version 1 of the format returns each table as a variable of its own. */
  prefix = 'mpc.';
  /** After `read`, where a statement would come after all the others. */
  end: number;
  private returned?: string;
  private openIfs = 0;
  private lastStatementEnd = 0;

  constructor(
    private readonly file: string,
    text: string,
    private readonly report: Report,
  ) {
    this.cursor = new ScriptCursor(text);
    this.end = text.length;
    this.expressions = new Expressions(this.cursor);
    if (this.cursor.lineCount > LIMITS.rows) report.refuse({ file }, limitMessage('rows'));
  }

  /** The file without its block comments, in which every other character keeps its place. */
  get text(): string {
    return this.cursor.text;
  }

  /** The fields by name. After a statement that is refused, `complete` is false and they are those before it. */
  read(): { fields: Map<string, CaseField>; complete: boolean } {
    let complete = true;
    try {
      for (let first = true; this.toStatement() && this.statement(first); first = false) {
        this.cursor.skipBlanks();
        if (!';,\n'.includes(this.cursor.next)) throw this.cursor.unexpected();
        this.lastStatementEnd = this.cursor.at;
      }
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      this.report.problem({ file: this.file, row: this.cursor.line }, `This statement is refused: ${error.message}.`);
      complete = false;
    }
    const fields = new Map<string, CaseField>();
    for (const [name, definition] of this.definitions) {
      const value = this.expressions.variables.get(name)!;
      const span = this.expressions.used.has(name) ? undefined : definition.span;
      if (name.startsWith(this.prefix)) fields.set(name.slice(this.prefix.length), { ...definition, span, value });
    }
    return { fields, complete };
  }

  /** After `read`, the variable that the function returns, or else the first of the `usual` ones that is set. */
  output(...usual: string[]): { name: string; field?: CaseField } {
    const name = this.returned ?? usual.find((candidate) => this.definitions.has(candidate)) ?? usual[0];
    const definition = this.definitions.get(name);
    return { name, field: definition && { ...definition, value: this.expressions.variables.get(name)! } };
  }

  private toStatement(): boolean {
    const { cursor } = this;
    do cursor.skipBlanks();
    while (cursor.take(/[;,\n]+/y));
    return cursor.next !== '';
  }

  /** False once the function returns. */
  private statement(first: boolean): boolean {
    const { cursor } = this;
    const start = cursor.at;
    if (cursor.accept('[')) return this.indexConstants();
    const name = cursor.take(NAME);
    if (!name) throw cursor.unexpected();
    const returns = name === 'return' || (name === 'function' && !first);
    const closes = this.openIfs === 0 && (name === 'end' || name === 'endfunction');
    if (returns || closes) this.end = Math.min(this.end, start);
    if (returns) return false;

    if (name === 'function') {
      const output = /^\s*(?:\[\s*)?(\w+)[\s\]]*=/.exec(cursor.take(/[^\n%;]*/y)!.slice(0, 200));
      this.returned = output?.[1];
      this.prefix = output ? `${output[1]}.` : '';
    } else if (name === 'define_constants') {
      for (const [constant, value] of [...INDEX_FUNCTIONS.values()].flat()) this.set(constant, scalar(value));
    } else if (name === 'if') this.enterIf();
    else if (this.openIfs > 0 && (name === 'else' || name === 'elseif')) {
      while (this.skipBranch() !== 'end');
      this.openIfs--;
    } else if (CLOSES_BLOCK.test(name) || name === 'endfunction') this.openIfs = Math.max(0, this.openIfs - 1);
    else this.assignment(name, start);
    return true;
  }

  private assignment(name: string, start: number): void {
    const { cursor, expressions } = this;
    const { line } = cursor;
    const target = expressions.variables.get(name);
    const close = target && (cursor.accept('(') ? ')' : cursor.accept('{') && '}');
    if (close) {
      expressions.used.add(name);
      const selection = expressions.selection(target, true, close);
      cursor.expect('=');
      const value = expressions.evaluate();
      if (value.columns === 0 && value.rows === 0) return this.set(name, withoutRows(target, selection));
      // In an empty matrix, a colon stands for as many columns as the value has.
      if (target.columns === 0 && selection.columns.length === 0) {
        selection.columns = Array.from({ length: value.columns }, (_, column) => column);
      }
      const [rows, columns] = sizeFor(target, selection);
      cursor.spend(columns > target.columns ? rows * columns : (rows - target.rows) * columns);
      grow(target, rows, columns, line);
      assign(target, selection, value);
    } else if (!target && cursor.take(EMPTY_STRUCT)) return;
    else if (cursor.accept('=')) {
      const header = /%column_names%(.*)\s*$/.exec(
        cursor.text.slice(Math.max(this.lastStatementEnd, start - 2000), start),
      );
      cursor.skipBlanks();
      const valueStart = cursor.at;
      this.set(name, expressions.evaluate());
      const columnNames = header?.[1].trim().split(/\s+/) ?? this.definitions.get(name)?.columnNames;
      this.definitions.set(name, { line, columnNames, span: [valueStart, cursor.at] });
    } else throw cursor.next === '' || target ? cursor.unexpected() : unknownName(name);
  }

  /** Keeps a copy, since subscripted assignment changes a variable in place. */
  private set(name: string, value: Matrix): void {
    this.cursor.spend(value.values.length);
    this.expressions.variables.set(name, {
      ...value,
      values: value.values.slice(),
      texts: new Map(value.texts),
      lines: value.lines?.slice(),
    });
  }

  /** `[PQ, PV, …] = idx_bus`. */
  private indexConstants(): true {
    const { cursor } = this;
    const names: string[] = [];
    while (!cursor.accept(']')) {
      const name = cursor.take(NAME) ?? cursor.take(/~/y);
      if (!name) throw cursor.unexpected();
      names.push(name);
      cursor.accept(',');
    }
    cursor.expect('=');
    cursor.skipBlanks();
    const source = cursor.take(NAME);
    const constants = INDEX_FUNCTIONS.get(source ?? '');
    if (!constants) throw source ? unknownName(source) : cursor.unexpected();
    if (cursor.accept('(')) cursor.expect(')');
    constants.slice(0, names.length).forEach(([, value], index) => this.set(names[index], scalar(value)));
    return true;
  }

  /** Moves to the start of the branch that applies, or past the `end`. */
  private enterIf(): void {
    for (let keyword = 'if'; keyword !== 'end'; keyword = this.skipBranch()) {
      const { values } = keyword === 'else' ? scalar(1) : this.expressions.evaluate();
      if (values.some(Number.isNaN)) throw new ScriptError('its condition is not a number');
      if (values.length > 0 && !values.includes(0)) return void this.openIfs++;
    }
  }

  /** Moves past the `else`, `elseif` or `end` that ends this branch, and returns it. */
  private skipBranch(): string {
    const { cursor } = this;
    for (let depth = 0; this.toStatement();) {
      const word = cursor.take(NAME) ?? '';
      if (depth === 0 && (word === 'else' || word === 'elseif')) return word;
      if (CLOSES_BLOCK.test(word) && depth-- === 0) return 'end';
      if (OPENS_BLOCK.test(word)) depth++;
      this.skipStatement();
    }
    throw cursor.unexpected();
  }

  private skipStatement(): void {
    const { cursor } = this;
    for (let nesting = 0; cursor.skipBlanks(), cursor.next !== '';) {
      if (nesting <= 0 && ';,\n'.includes(cursor.next)) return;
      nesting += Number('([{'.includes(cursor.next)) - Number(')]}'.includes(cursor.next));
      const transposes = /[\w)\]}.']/.test(cursor.text[cursor.at - 1]);
      if (transposes || cursor.takeString() === undefined) cursor.at++;
    }
  }
}
