import { type Draft, NOT_FOUND } from '../../draft/draft.js';
import type { Sheet } from '../../files/sheet.js';
import { formatCount } from '../../report.js';
import type { TableName } from '../../tables/columns.js';
import { headingsOf, leaveOut, type Readings, sheetNamed, type SourceRecord, SourceTable } from '../source-table.js';

/** Attributes that only label a component, or that PyPSA works out from the others. */
const LABELS = /^(carrier|type|unit|location|control|generator|sub_network|v_nom|[rxgb]_pu(_eff)?)$/;

/** An attribute's value in each snapshot, by the snapshot's position. */
export type Series = (snapshot: number) => number;

/** The files of one PyPSA network. It keeps track of which were read. */
export class PypsaFolder {
  /** Their names. A network without any has one. */
  readonly snapshots: string[];
  /** The hours that each stands for in the objective. */
  readonly hours: number[];
  /** The buses that are not part of the AC network. */
  readonly otherBuses = new Set<string>();
  private readonly unread: Set<Sheet>;

  constructor(
    private readonly sheets: Sheet[],
    readonly draft: Draft,
  ) {
    this.unread = new Set(sheets.filter(({ name }) => !/^(network|sub_networks)$/i.test(name)));
    const readings: Readings = {
      snapshot: ['scenario'],
      name: ['scenario'],
      period: ['scenario'],
      timestep: ['scenario'],
    };
    const table = this.open('snapshots', 'scenarios', {
      ...readings,
      objective: ['hours', 'h'],
      weightings: ['hours', 'h'],
    });
    this.snapshots = table.records.map((record) => {
      const parts = Object.keys(readings).flatMap((heading) => table.text(record, heading) || []);
      return parts.join(' ') || record.cells[0].trim();
    });
    const weight = table.has('objective') ? 'objective' : 'weightings';
    this.hours = table.records.map((record) => {
      const hours = table.number(record, weight, 1);
      if (hours < 0 || hours === Infinity)
        draft.report.problem(table.place(record, weight), 'It must be 0 or more, and finite.');
      return hours;
    });
    if (this.snapshots.length === 0) this.snapshots.push('now');
  }

  /** A file that is absent has no rows. */
  open(name: string, table: TableName, readings: Readings): SourceTable {
    const sheet = sheetNamed(this.sheets, name);
    if (sheet) this.unread.delete(sheet);
    return new SourceTable(sheet, table, readings, this.draft.report, LABELS);
  }

  /** The series of one attribute, by the component's name. */
  series(name: string, table: TableName, column: string, unit: string): Map<string, Series> {
    const components = headingsOf(sheetNamed(this.sheets, name)).slice(1);
    const [index] = headingsOf(sheetNamed(this.sheets, name));
    const readings = Object.fromEntries(components.map((component) => [component, [column, unit]])) as Readings;
    const source = this.open(name, table, index ? { [index]: ['scenario'], ...readings } : readings);
    if (components.length > 0 && source.records.length !== this.snapshots.length) {
      const counts = `${formatCount(source.records.length)} rows, but there are ${formatCount(this.snapshots.length)} snapshots`;
      this.draft.report.refuse({ file: source.file }, `The series has ${counts}.`);
    }
    return new Map(
      components.map((component) => {
        const values = Float64Array.from(source.records, (record) => source.number(record, component));
        const bad = values.findIndex((value) => !Number.isFinite(value));
        if (bad >= 0) this.draft.report.problem(source.place(source.records[bad], component), 'It must be finite.');
        return [component, (snapshot) => values[snapshot]];
      }),
    );
  }

  /** The positions of a component's buses. Undefined if one is unknown, or is not an AC bus. */
  busesOf(table: SourceTable, record: SourceRecord, ...headings: string[]): number[] | undefined {
    const { buses, report } = this.draft;
    if (headings.some((heading) => this.otherBuses.has(table.text(record, heading)))) {
      const message = 'These are at buses that are not AC, and were left out with their power';
      return void report.warn(record.origin, message, table.text(record, 'name'));
    }
    const found = headings.map((heading) => buses.find(table.text(record, heading), table.place(record, heading)));
    return found.includes(NOT_FOUND) ? undefined : found;
  }

  /** The cells of one column of a file, without reading it as a table. */
  cellsOf(name: string, heading: string): string[] {
    const sheet = sheetNamed(this.sheets, name);
    const offset = headingsOf(sheet).indexOf(heading);
    return sheet?.rows.slice(1).map((cells) => cells[offset]?.trim() ?? '') ?? [];
  }

  leaveOutTheRest(): void {
    for (const sheet of this.unread) leaveOut(sheet, this.draft.report);
  }
}
