import { LIMITS } from '../limits.js';
import { quoted } from '../report.js';
import { ScriptError } from './matrix.js';

/** Blanks, a comment, or a continuation with its line break. */
const BLANK = /[ \t\f\v\u00a0]+|[%#].*|\.\.\..*\n?/y;
const BLOCK_MARK = /^[ \t]*[%#]([{}])[ \t]*$/gm;
const STRING = /'[^'\n]*'|"[^"\n]*"/y;

/** Enough to convert the largest table several times over. It keeps a short file from computing without end. */
const STEPS_PER_CHARACTER = 20;

/** A position in MATLAB text. */
export class ScriptCursor {
  at = 0;
  readonly text: string;
  private readonly lineStarts = [0];
  private steps: number;

  constructor(text: string) {
    this.text = blankBlockComments(text.replace(/[\u2028\u2029]/g, ' '));
    this.steps = Math.min(1e6 + STEPS_PER_CHARACTER * text.length, 4 * LIMITS.cells);
    for (let end = -1; (end = this.text.indexOf('\n', end + 1)) >= 0;) {
      if (this.lineStarts.push(end + 1) > LIMITS.rows) break;
    }
  }

  get lineCount(): number {
    return this.lineStarts.length;
  }

  get line(): number {
    let [low, high] = [0, this.lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= this.at) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  /** The next character, or '' at the end. */
  get next(): string {
    return this.text.charAt(this.at);
  }

  /** Moves past a sticky pattern, if it is next, and returns what it matched. */
  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return undefined;
    return this.text.slice(this.at, (this.at = pattern.lastIndex));
  }

  /** Moves past blanks and comments within the line, and tells whether there were any. */
  skipBlanks(): boolean {
    const start = this.at;
    for (BLANK.lastIndex = start; BLANK.test(this.text);) this.at = BLANK.lastIndex;
    return this.at > start;
  }

  /** Moves past blanks and then the symbol, if it is next. */
  accept(symbol: string): boolean {
    this.skipBlanks();
    if (!this.text.startsWith(symbol, this.at)) return false;
    this.at += symbol.length;
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected();
  }

  /** A doubled quote stands for one. */
  takeString(): string | undefined {
    const quote = this.next;
    const parts: string[] = [];
    for (let part; this.next === quote && (part = this.take(STRING));) parts.push(part.slice(1, -1));
    return parts.length > 0 ? parts.join(quote) : undefined;
  }

  unexpected(): ScriptError {
    if (this.next === '') return new ScriptError('the file ends in the middle of it, so it is truncated');
    const rest = this.text.slice(this.at, this.at + 30).split('\n')[0];
    return new ScriptError(rest ? `${quoted(rest)} is not understood` : 'the line ends in the middle of it');
  }

  /** Accounts for work on so many cells, before it is done. */
  spend(cells: number): void {
    this.steps -= cells;
    if (!(this.steps >= 0 && cells <= LIMITS.cells)) throw new ScriptError('it computes more cells than the limit');
  }
}

/** Blanks the lines from `%{` to `%}`, which may nest. Every other character keeps its place. */
function blankBlockComments(text: string): string {
  const parts: string[] = [];
  let depth = 0;
  let from = 0;
  const blank = (to: number): void => void parts.push(text.slice(from, (from = to)).replace(/./g, ' '));
  for (const { 1: brace, index } of text.matchAll(BLOCK_MARK)) {
    if (brace === '{' && depth++ === 0) parts.push(text.slice(from, (from = index)));
    else if (brace === '}' && depth > 0 && --depth === 0) blank(index);
  }
  if (depth > 0) blank(text.length);
  return parts.join('') + text.slice(from);
}
