import { type Draft, type SourceRow, placeOf, NOT_FOUND } from '../draft/draft.js';
import { type Place, quoted } from '../report.js';

/** The bus types that MATPOWER and PSS/E share. */
export const BUS_TYPE = { load: 1, generator: 2, reference: 3, isolated: 4 } as const;

/** One row of a case file, whose columns are known by name. A value that is refused reads as NaN. */
export abstract class CaseRow<Column extends string> {
  constructor(
    protected readonly draft: Draft,
    private readonly file: string,
    private readonly row: number,
  ) {}

  /** A number, text that is no number, or undefined where the row is silent. */
  protected abstract cell(column: Column): number | string | undefined;

  place(column?: Column): Place {
    return { file: this.file, row: this.row, column };
  }

  origin(columns: Readonly<Record<string, Column>>): SourceRow {
    return { file: this.file, row: this.row, columns };
  }

  refuse(column: Column, message: string): number {
    this.draft.report.problem(this.place(column), message);
    return NaN;
  }

  /** Without a fallback, the column is required. */
  number(column: Column, fallback?: number): number {
    const value = this.cell(column) ?? fallback;
    if (value === undefined) return this.refuse(column, 'The value is missing.');
    if (typeof value === 'number' && !Number.isNaN(value)) return value;
    return this.refuse(column, `${quoted(String(value))} is not a number.`);
  }

  positive(column: Column, fallback?: number): number {
    const value = this.number(column, fallback);
    return value <= 0 || value === Infinity ? this.refuse(column, `It must be above 0, not ${value}.`) : value;
  }

  /** A whole number from `least` to `most`. */
  code(column: Column, least: number, most: number, fallback?: number): number {
    const value = this.number(column, fallback);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    return this.refuse(column, `It must be a whole number from ${least} to ${most}, not ${value}.`);
  }

  /** The position of the bus that the column names. PSS/E marks a branch's metered end with a minus sign. */
  bus(column: Column, signed = false): number {
    const number = this.number(column);
    if (Number.isNaN(number)) return NOT_FOUND;
    return this.draft.buses.find(String(signed ? Math.abs(number) : number), this.place(column));
  }

  busKey(column: Column): string {
    const number = this.code(column, 0, Number.MAX_SAFE_INTEGER);
    return Number.isNaN(number) ? `?${this.row}` : String(number);
  }
}

/** `types` is by position. */
export function warnOfIdleBuses(types: number[], { buses, generators, report }: Draft): void {
  const generating = new Set(generators.list.filter((unit) => unit.inService).map((unit) => unit.bus));
  buses.list.forEach((bus, position) => {
    if (types[position] !== BUS_TYPE.generator || generating.has(position)) return;
    report.warn(placeOf(bus, 'reference'), 'PV buses without a generator in service became load buses', bus.key);
  });
}
