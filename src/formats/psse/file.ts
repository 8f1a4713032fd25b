import { CaseRow } from '../cases/row.js';
import type { Draft } from '../draft/draft.js';
import { limitMessage, LIMITS } from '../limits.js';
import { parseDecimal } from '../files/text.js';
import { type RawLine, splitFields } from './fields.js';
import { layoutsOf, type RecordKind, type Section, SECTION_LABELS, sectionsOf } from './layouts.js';
import { versionOf } from './version.js';

const OLDEST_VERSION = 30;
const NEWEST_VERSION = 35;

/** A lone 0 ends a section. A record may start with 0 too, but has more numbers after it. */
export const TERMINATOR = /^\s*0(?:[\s,]*$|[\s,]*\/|\s+END\b)/i;
export const QUIT = /^\s*Q\s*(?:$|\/)/i;
const SKIPPED = /^\s*(?:$|@!|\/)/;

export class RawRecord extends CaseRow<string> {
  private readonly fields: string[];

  constructor(
    draft: Draft,
    file: string,
    readonly line: RawLine,
    readonly layout: Map<string, number>,
  ) {
    super(draft, file, line.number);
    this.fields = splitFields(line.text, 1 + Math.max(...layout.values())).fields;
  }

  text(column: string): string {
    return this.field(column).replace(/^'(.*)'$/, '$1');
  }

  /** A circuit's or a machine's identifier. */
  identifier(column: string): string {
    return this.text(column).toUpperCase() || '1';
  }

  /** A number where a name belongs means that every later field is in another's place. */
  checkName(column: string): void {
    if (parseDecimal(this.field(column)) === null) return;
    this.refuse(column, "This should be a name. The record is not laid out as the header's version has it.");
  }

  protected cell(column: string): number | string | undefined {
    const field = this.field(column);
    return field === '' ? undefined : (parseDecimal(field) ?? parseDecimal(this.text(column)) ?? field);
  }

  private field(column: string): string {
    return this.fields[this.layout.get(column) ?? -1] ?? '';
  }
}

/** A RAW file, split into its header and sections. */
export class RawFile {
  readonly baseMva: number;
  readonly version: number;
  readonly header: RawRecord;
  /** The line that ends each section that the file has. */
  readonly ends = new Map<Section, RawLine>();
  private readonly sections = new Map<Section, RawLine[]>();
  readonly layouts: ReturnType<typeof layoutsOf>;

  constructor(
    readonly name: string,
    text: string,
    readonly draft: Draft,
  ) {
    const { report } = draft;
    const lines = text.split('\n', LIMITS.rows + 1).map((line, index) => ({ number: index + 1, text: line }));
    if (lines.length > LIMITS.rows) report.refuse({ file: name }, limitMessage('rows'));
    const start = lines.findIndex((line) => !SKIPPED.test(line.text));
    if (start < 0) report.refuse({ file: name }, 'The file is empty.');
    const header = new RawRecord(
      draft,
      name,
      lines[start],
      new Map([
        ['IC', 0],
        ['SBASE', 1],
      ]),
    );
    if (!/^[01]?$/.test(header.text('IC'))) {
      report.refuse(header.place(), 'This is not a RAW file, whose first line is like "0, 100.0, 33".');
    }
    this.header = header;
    this.baseMva = header.positive('SBASE', 100);

    const body = lines
      .slice(start + 1 + titleCount(lines.slice(start + 1, start + 3)))
      .filter((line) => !SKIPPED.test(line.text));
    const version = versionOf(lines[start], body, header.place(), report);
    if (!(version >= OLDEST_VERSION && version <= NEWEST_VERSION)) {
      const message = `Version ${version} cannot be read. Save the case as version ${OLDEST_VERSION} to ${NEWEST_VERSION}.`;
      report.refuse(header.place('REV'), message);
    }
    this.version = version;
    this.layouts = layoutsOf(version);
    this.split(body, sectionsOf(version), body.at(-1)?.number ?? start + 1);
  }

  lines(section: Section): RawLine[] {
    return this.sections.get(section) ?? [];
  }

  record(kind: RecordKind, line: RawLine): RawRecord {
    return new RawRecord(this.draft, this.name, line, this.layouts[kind]);
  }

  *records(section: Section & RecordKind): Generator<RawRecord> {
    for (const line of this.lines(section)) yield this.record(section, line);
  }

  /** Each DC line's own record, then those of its two converters. */
  *dcLines(section: 'twoTerminalDc' | 'vscDc', converter: RecordKind): Generator<RawRecord[]> {
    const lines = this.lines(section);
    for (let at = 0; at < lines.length; at += 3) {
      const records = lines.slice(at, at + 3).map((line, index) => this.record(index ? converter : section, line));
      if (records.length === 3) yield records;
      else this.draft.report.problem(records[0].place(), 'This HVDC line needs 3 lines, and is truncated.');
    }
  }

  /**
   * Sections follow the version's order. Other programs omit or move some, so the comment that ends one has the last
   * word.
   */
  private split(body: RawLine[], order: Section[], lastLine: number): void {
    const { report } = this.draft;
    // The system-wide data is optional, and its records start with a keyword.
    let next = order[0] === 'systemWide' && /^\s*[1-9]/.test(body[0]?.text) ? 1 : 0;
    let lines: RawLine[] = [];
    const close = (end: RawLine): void => {
      const expected = order[next];
      const labelled = labelOf(end.text);
      const section = labelled && !this.sections.get(labelled)?.length ? labelled : expected;
      if (lines.length > 0) {
        const place = { file: this.name, row: lines[0].number };
        if (section !== expected)
          report.warn(
            place,
            "A section is not where the file's version has it, and was read as the comment at its end says.",
          );
        if (this.lines(section).length > 0) report.problem(place, 'This section repeats an earlier one.');
        this.sections.set(section, lines);
      }
      if (lines.length > 0 || !this.ends.has(section)) this.ends.set(section, end);
      if (order.includes(section)) next = order.indexOf(section) + 1;
      lines = [];
    };
    for (const [index, line] of body.entries()) {
      if (QUIT.test(line.text)) return lines.length > 0 && order[next] ? close(line) : undefined;
      // Substations nest lists of their own, and nothing that is modelled follows them.
      if (order[next] === 'substation' && !TERMINATOR.test(line.text))
        return void this.sections.set('substation', body.slice(index));
      if (!TERMINATOR.test(line.text)) lines.push(line);
      else if (order[next] || labelOf(line.text)) close(line);
    }
    const place = { file: this.name, row: lastLine };
    if (next >= order.length) {
      if (lines.length > 0)
        report.warn({ ...place, row: lines[0].number }, 'What follows the last section was left out.');
    } else if (lines.length > 0 || next <= order.indexOf('transformer')) {
      report.problem(place, 'The file ends in the middle of its data, so it is truncated.');
      this.sections.set(order[next], lines.slice(0, -1));
    } else if (next <= order.indexOf('switchedShunt')) {
      report.warn(place, 'The file ends without a Q before its switched shunts. If it had any, it is truncated.');
    }
  }
}

/** Two lines of free text follow the header, but some programs leave them out. */
function titleCount(lines: RawLine[]): number {
  const first = lines.findIndex(({ text }) =>
    /^\s*\d+[\s,]+['"].{0,40}['"][\s,]+[\d.]+[\s,]+[1-4]\b|^0 \/ END OF SYSTEM/.test(text.slice(0, 200)),
  );
  return first < 0 ? 2 : first;
}

function labelOf(terminator: string): Section | undefined {
  const label = /\bEND (?:OF )?([^,]*)/
    .exec(terminator.slice(0, 200).toUpperCase())?.[1]
    .split(/\bBEGIN/)[0]
    .trim();
  return (Object.keys(SECTION_LABELS) as Section[]).find((section) => label && SECTION_LABELS[section].test(label));
}
