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

  finite(column: Column, fallback?: number): number {
    const value = this.number(column, fallback);
    return Math.abs(value) >= 1e15
      ? this.refuse(column, `It must be a finite number below 1e15, not ${value}.`)
      : value;
  }

  /** A voltage setpoint. 0 or none is 1 pu. */
  perUnit(column: Column): number {
    const value = this.number(column, 1);
    if (value < 0 || value > 10)
      return this.refuse(column, `It must be in per unit, above 0 and at most 10, not ${value}.`);
    return value || 1;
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

/** Warns where a bus's type does not fit its generators, and says which rule was used. */
export function warnOfBusTypes({ buses, generators, links, report }: Draft): void {
  const live = generators.list.filter((unit) => unit.inService);
  const converters = links.list.flatMap(({ inService, from, to }) => (inService ? [from, to] : []));
  const held = new Set([...live, ...converters.filter((end) => end.regulating)].map(({ bus }) => bus));
  buses.list.forEach((bus, position) => {
    if (bus.caseType !== BUS_TYPE.generator || held.has(position)) return;
    report.warn(placeOf(bus, 'reference'), 'PV buses without a generator in service became load buses', bus.key);
  });
  for (const unit of live.filter(({ bus, regulating }) => !regulating && buses.list[bus]?.caseType === BUS_TYPE.load)) {
    const message = 'These generators are at load buses, and inject fixed power as in MATPOWER. PSS/E may ignore them';
    report.warn(unit.origin, message, unit.key);
  }
}
