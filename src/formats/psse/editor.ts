import { numberText } from '../cases/numbers.js';
import { Draft } from '../draft/draft.js';
import { printable, Report } from '../report.js';
import { replaceFields } from './fields.js';
import { QUIT, RawFile, type RawRecord } from './file.js';
import { type RecordKind, type Section, sectionsOf } from './layouts.js';

/** By PSS/E's names. Text is written as it is, so a name must be in quotes. */
export type Fields = Record<string, number | string>;

const BLANK = "'            '";
/** What a new record has where nothing else is given. Any other field is 0. */
// prettier-ignore
const DEFAULTS: Fields = {
  NAME: BLANK, VECGRP: BLANK, RMIDNT: BLANK, ID: "'1 '", AREA: 1, ZONE: 1, OWNER: 1, STATUS: 1, STAT: 1, SCALE: 1,
  O1: 1, F1: '1.0', F2: '1.0', F3: '1.0', F4: '1.0', ZX: 1, GTAP: 1, RMPCT: 100, WPF: 1, MET: 1,
  CW: 1, CZ: 1, CM: 1, NMETR: 2, RMA: 1.1, RMI: 0.9, VMA: 1.1, VMI: 0.9, NTP: 33, PWF: 1,
  TRMX: 9999, VTMN: 0.9, VTMX: 1.1, VSMX: 1, LINX: 0.05, S1: 1, S2: 1, S3: 1, S4: 1, S5: 1, S6: 1, S7: 1, S8: 1,
};

// prettier-ignore
const TITLES: Partial<Record<Section, string>> = {
  systemWide: 'SYSTEM-WIDE', switch: 'SYSTEM SWITCHING DEVICE', twoTerminalDc: 'TWO-TERMINAL DC', vscDc: 'VSC DC LINE',
  correction: 'IMPEDANCE CORRECTION', multiTerminalDc: 'MULTI-TERMINAL DC', multiSection: 'MULTI-SECTION LINE',
  transfer: 'INTER-AREA TRANSFER', facts: 'FACTS DEVICE',
};

/** The line that ends a section, and names the next. */
export function terminatorOf(section: Section, next?: Section): string {
  const titleOf = (name: Section): string => `${TITLES[name] ?? name.replace(/[A-Z]/, ' $&').toUpperCase()} DATA`;
  return `0 / END OF ${titleOf(section)}${next ? `, BEGIN ${titleOf(next)}` : ''}`;
}

/** Changes fields of a RAW file and adds records in its version's layout, and leaves the rest of its text. */
export class RawEditor {
  readonly file: RawFile;
  private readonly lines: string[];
  /** By the number of the line that they come before. */
  private readonly inserted = new Map<number, string[]>();
  private readonly added = new Map<Section, string[]>();

  /** `draft` is what the text was read into, and knows its buses. */
  constructor(text: string, draft = new Draft(new Report())) {
    this.file = new RawFile('', text, draft);
    this.lines = text.split('\n');
  }

  /** The record on a line, as it now stands. */
  recordAt(kind: RecordKind, number: number): RawRecord {
    return this.file.record(kind, { number, text: this.lines[number - 1] });
  }

  /** Fields that the version lacks are passed over. */
  set(record: RawRecord, fields: Fields): void {
    this.lines[record.line.number - 1] = this.changed(record, fields, true);
  }

  /** The text of a record as it now stands, with other fields. */
  changed({ line, layout }: RawRecord, fields: Fields, keepsComment = false): string {
    const texts = Object.entries(fields).flatMap(([name, value]): [number, string][] =>
      layout.has(name) ? [[layout.get(name)!, textOf(value)]] : [],
    );
    const text = this.lines[line.number - 1];
    return texts.length === 0 && keepsComment ? text : replaceFields(text, new Map(texts), keepsComment);
  }

  /** The text of a new record, up to the field `last`. */
  record(kind: RecordKind, fields: Fields, last?: string): string {
    const layout = this.file.layouts[kind];
    const texts = new Array<string>(1 + (layout.get(last ?? '') ?? Math.max(...layout.values()))).fill('0');
    for (const [name, offset] of layout)
      if (offset < texts.length) texts[offset] = textOf(fields[name] ?? DEFAULTS[name] ?? 0);
    return texts.join(', ');
  }

  add(section: Section, ...lines: string[]): void {
    if (!this.added.has(section)) this.added.set(section, []);
    this.added.get(section)!.push(...lines);
  }

  insertBefore(number: number, lines: string[]): void {
    this.inserted.set(number, (this.inserted.get(number) ?? []).concat(lines));
  }

  /** The changed file, with a comment on its first line. Notes come after the Q, where no program reads them. */
  finish(comment: string, notes: string[]): string {
    this.placeRecords();
    const { lines, inserted } = this;
    const header = this.file.header.line.number - 1;
    lines[header] = `${lines[header].trimEnd()} / ${comment}`;
    const all = [...lines, ''].flatMap((line, index) => [...(inserted.get(index + 1) ?? []), line]).slice(0, -1);
    if (notes.length === 0) return all.join('\n');
    const quits = lines.slice(header + 3).some((line) => QUIT.test(line));
    return [
      all.join('\n').trimEnd(),
      ...(quits ? [] : ['Q']),
      ...notes.map((note) => `@! Warning: ${printable(note)}`),
      '',
    ].join('\n');
  }

  /** A section that the file leaves out, or ends before, is opened after the last that it has. */
  private placeRecords(): void {
    const { ends, version } = this.file;
    const order = sectionsOf(version);
    let written = -1;
    let last: Section = 'bus';
    order.forEach((section, index) => {
      const lines = this.added.get(section);
      if (ends.has(section)) [last, written] = [section, index];
      if (!lines) return;
      const { number, text } = ends.get(last)!;
      if (last === section) return this.insertBefore(number, lines);
      const isOpen = QUIT.test(text);
      const closed = order.slice(isOpen && order[written] === last ? written : written + 1, index);
      this.insertBefore(isOpen ? number : number + 1, [
        ...closed.map((empty) => terminatorOf(empty)),
        ...lines,
        terminatorOf(section),
      ]);
      written = index;
    });
  }
}

function textOf(value: number | string): string {
  return typeof value === 'number' ? numberText(value) : value;
}

/** Without what any program could take for the end of a name or the start of a comment. */
export function plain(text: string, length: number): string {
  return printable(text).replace(/['"]/g, '`').replace(/[,/]/g, ' ').slice(0, length);
}

export function quote(name: string, length = 12): string {
  return `'${plain(name, length).padEnd(length)}'`;
}
