import { mapOrIgnore, quoted, type Report } from '../../report.js';
import { columnsOf } from '../columns.js';
import { isYear } from '../headings/match.js';
import { couldHold, type Topic } from '../headings/topics.js';
import type { Table, TableRow } from '../table.js';
import { splitAmount } from './cells.js';

/** Refuses a row that lacks a value while a column that was not recognised could hold it. */
export class MissingValueCheck {
  private readonly suspects = new Map<Topic, { text: string; offset: number; isLikely: boolean }[]>();

  constructor(
    private readonly table: Table,
    private readonly report: Report,
  ) {}

  /**
   * `isNeeded` says that the row is of little use without the value. Any column of numbers then counts, unless it is
   * plainly something else or the table has a column for the value. Otherwise its heading must hint at it.
   */
  check(row: TableRow, topic: Topic, isNeeded: boolean): void {
    if (this.table.unknown.length === 0 || row.values[topic] !== undefined) return;
    const { name } = columnsOf(this.table.name).find(({ field }) => field === topic)!;
    for (const text of this.find(row, topic, isNeeded && !this.table.headings.has(topic))) {
      const advice = `Map ${quoted(text)} to ${name} if that is what it holds, or else map it as ignored.`;
      const message = `This column was not recognised, and row ${row.origin.row} has no ${name}. ${advice}`;
      this.report.doubt(this.table.at(text), message, mapOrIgnore(text, name));
    }
  }

  /** A load that is given with a year may be a forecast, and must not replace today's. */
  checkYear({ cells, values }: TableRow): void {
    if (values.pdMw === undefined || this.table.headings.has('baseKv') || this.table.headings.has('reference')) return;
    for (const { text, offset } of this.table.unknown) {
      if (!isYear(cells[offset] ?? '') || /\b(id|no|number|code|built|zone)\b|commission/i.test(text)) continue;
      const advice = `Map ${quoted(text)} to year if this is a forecast, or else map it as ignored.`;
      this.report.doubt(
        this.table.at(text),
        `This column was not recognised, and seems to hold years. ${advice}`,
        mapOrIgnore(text, 'year'),
      );
    }
  }

  /** A cost by length leaves out what another column may hold, such as the cost of the bays. */
  checkFixedCost(row: TableRow): void {
    for (const text of row.units?.cost?.perKm ? this.find(row, 'cost', false) : []) {
      const advice = `Give each circuit's whole cost as cost, or map ${quoted(text)} as ignored.`;
      this.report.doubt(
        this.table.at(text),
        `This column was not recognised, so only the cost by length counts. ${advice}`,
        mapOrIgnore(text),
      );
    }
  }

  private find({ cells }: TableRow, topic: Topic, anyNumbers: boolean): string[] {
    if (!this.suspects.has(topic)) {
      const judged = this.table.unknown.map((column) => ({ ...column, verdict: couldHold(topic, column.text) }));
      const suspects = judged.flatMap(({ verdict, ...column }) =>
        verdict === 'no' ? [] : { ...column, isLikely: verdict === 'likely' },
      );
      this.suspects.set(topic, suspects);
    }
    const holdsNumber = (cell = '', isLikely: boolean): boolean => {
      const { digits = '', unit } = splitAmount(cell.trim().slice(0, 200)) ?? {};
      return (
        /[1-9]/.test(isLikely ? cell : digits) && (isLikely || !unit || couldHold(topic, `(${unit})`) === 'likely')
      );
    };
    const found = this.suspects.get(topic)!.filter(({ offset, isLikely }) => holdsNumber(cells[offset], isLikely));
    const likely = found.filter(({ isLikely }) => isLikely);
    return (likely.length > 0 || !anyNumbers ? likely : found).map(({ text }) => text);
  }
}
