import { limitMessage, LIMITS } from '../../limits.js';
import { type Place, quoted, type Report } from '../../report.js';
import { parseDecimal } from '../../files/text.js';

/** A quote closes only before a separator, so a name may hold apostrophes. A leading / starts a comment. */
const WORD = /[\s,]*(?:'(.*?)'(?=[\s,/]|$)|"(.*?)"(?=[\s,/]|$)|((?!\/)(?:(?!\/[*/])[^\s,])+))/gy;
const COMMENT = /^\s*(?:$|[/!#]|@!|COM(?:MENT)?\b)/i;
const LONGEST_STATEMENT = 2000;

/** Why a statement cannot be read. */
export class StatementError extends Error {}

/** One line of a .con, .mon or .sub file, whose words are taken from the left. Keywords may be in any case. */
export class Statement {
  private readonly words: { text: string; isQuoted: boolean }[];
  private at = 0;

  constructor(
    private readonly text: string,
    readonly place: Place,
  ) {
    this.words = Array.from(text.matchAll(WORD), ([, single, double, bare]) => ({
      text: (single ?? double ?? bare).trim(),
      isQuoted: bare === undefined,
    }));
  }

  get done(): boolean {
    return this.at >= this.words.length;
  }

  /** The next word in capitals. Empty if it is quoted, or if there is none. */
  get next(): string {
    const word = this.words.at(this.at);
    return !word || word.isQuoted ? '' : word.text.toUpperCase();
  }

  /** Takes the next word if it is one of these. */
  accept<Keyword extends string>(...keywords: Keyword[]): Keyword | undefined {
    const keyword = keywords.find((candidate) => candidate === this.next);
    if (keyword) this.at++;
    return keyword;
  }

  expect<Keyword extends string>(...keywords: Keyword[]): Keyword {
    return this.accept(...keywords) ?? this.refuse(keywords.join(', ').replace(/, (\w+)$/, ' or $1'));
  }

  word(wanted: string): string {
    if (!this.words.at(this.at)?.text || /^['"]/.test(this.next)) this.refuse(wanted);
    return this.words[this.at++].text;
  }

  optionalNumber(): number | undefined {
    const value = parseDecimal(this.next);
    if (value !== null) this.at++;
    return value ?? undefined;
  }

  number(): number {
    return this.optionalNumber() ?? this.refuse('a number');
  }

  finish(): void {
    if (!this.done) this.refuse('the end of the line');
  }

  abandon(): void {
    this.at = this.words.length;
  }

  refuse(wanted: string): never {
    const found = this.done ? 'the line ends' : `it has ${quoted(this.words[this.at].text)}`;
    throw new StatementError(
      `The statement ${quoted(this.text.trim())} is not supported: ${found} where ${wanted} can be read.`,
    );
  }
}

/** The statements of one file, in order. One that is refused is a problem at its line, and reading goes on. */
export class StatementFile {
  private readonly lines: string[];
  private row = 0;

  constructor(
    readonly file: string,
    text: string,
    private readonly report: Report,
  ) {
    this.lines = text.split('\n', LIMITS.rows + 1);
    if (this.lines.length > LIMITS.rows) report.refuse({ file }, limitMessage('rows'));
  }

  /** Reads the statements up to the END of the file. */
  readAll(read: (statement: Statement) => void): void {
    const { file, report } = this;
    if (this.lines.every((line) => COMMENT.test(line))) return report.problem({ file }, 'The file has no statements.');
    if (!this.readToEnd(read)) report.warn({ file }, 'The file has no END of its own. Check that it is not truncated.');
    for (let statement; (statement = this.next());) {
      if (statement.accept('END') && statement.done) continue;
      return report.problem(
        statement.place,
        'This follows the END of the file. Remove it, or the END too many above it.',
      );
    }
  }

  /** Reads the block that `opening` starts, up to its END. The rest of the opening line belongs to it. */
  readBlock(opening: Statement, read: (statement: Statement) => void): void {
    if (!this.readToEnd(read, opening))
      this.report.problem(opening.place, 'This block has no END, so the file may be truncated.');
  }

  /** Reports what `read` refuses. */
  attempt(statement: Statement, read: () => void): boolean {
    try {
      read();
      return true;
    } catch (error) {
      if (!(error instanceof StatementError)) throw error;
      this.report.problem(statement.place, error.message);
      statement.abandon();
      return false;
    }
  }

  /** `read` is called until a line is used up, since a .sub file may have several clauses on one. */
  private readToEnd(read: (statement: Statement) => void, opening?: Statement): boolean {
    for (let statement = opening ?? this.next(); statement; statement = this.next()) {
      const line = statement;
      while (!line.done) {
        if (line.accept('END')) {
          if (line !== opening) this.attempt(line, () => line.finish());
          return true;
        }
        if (!line.accept('BUSNUMBERS')) this.attempt(line, () => read(line));
      }
    }
    return false;
  }

  private next(): Statement | undefined {
    while (this.row < this.lines.length) {
      const text = this.lines[this.row++];
      if (COMMENT.test(text)) continue;
      const place = { file: this.file, row: this.row };
      if (text.trimEnd().length <= LONGEST_STATEMENT) return new Statement(text.trimEnd(), place);
      this.report.problem(place, `The line is longer than ${LONGEST_STATEMENT} characters.`);
    }
    return undefined;
  }
}
