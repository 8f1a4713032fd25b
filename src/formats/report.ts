import { type Fault, InputError } from '../grid/fault.js';

/** Where something stands in the user's files. In a case file, `row` is the line. */
export interface Place {
  file?: string | null;
  row?: number | null;
  column?: string | null;
}

/** A problem or a warning. */
export interface Notice extends Required<Place> {
  message: string;
}

/** How one column of a table was read. */
export interface ColumnReading {
  /** As in messages: `lines.csv`, or `grid.xlsx, sheet Lines`. */
  file: string;
  /** Headings of two rows, and a unit below them, are joined. */
  heading: string;
  /** Null if the file was left out. */
  table: string | null;
  /** Null unless it was read. */
  column: string | null;
  /** The unit that the file's values were taken to be in. Several are parted by commas. Null if there is none. */
  unit: string | null;
  /** UNUSED was recognised but not needed, and IGNORED was mapped so. */
  status: 'READ' | 'UNUSED' | 'IGNORED' | 'UNKNOWN';
}

/** A way to map a column that would settle a problem. Without `column`, it is to be ignored. */
export interface Remedy {
  heading: string;
  column?: string;
  /** The mapping must name the unit too. */
  needsUnit?: boolean;
}

export interface Problem extends Fault, Notice {
  remedies?: Remedy[];
}

/** Carries every problem of an import that was refused. Each fault's message starts with its place. */
export class ImportError extends InputError {
  constructor(
    override readonly faults: Problem[],
    readonly warnings: Notice[] = [],
    readonly columns: ColumnReading[] = [],
  ) {
    super(faults);
  }
}

/** A file that is wrong throughout would otherwise give a message for each of a million rows. */
const MOST_LISTED = 1000;
const MOST_NAMED = 10;

/** Gathers the problems and warnings of one import. */
export class Report {
  readonly columns: ColumnReading[] = [];
  private readonly faults: Problem[] = [];
  private readonly faultyCells = new Set<string>();
  private unlisted = 0;
  private readonly groups = new Map<string, { notice: Notice; names: string[]; count: number }>();

  get failed(): boolean {
    return this.faults.length > 0;
  }

  get warnings(): Notice[] {
    return [...this.groups.values()].map(({ notice, names, count }) => {
      if (count === 0) return notice;
      const more = count > names.length ? ` and ${formatCount(count - names.length)} more` : '';
      return { ...notice, message: `${notice.message}: ${names.join(', ')}${more}.` };
    });
  }

  /** Notes a reason to refuse the import. A cell keeps only its first, from which the others follow. */
  problem(place: Place, message: string, field = ['files']): void {
    this.add(place, message, { field });
  }

  /** Notes a problem that mapping a column would settle. */
  doubt(place: Place, message: string, remedies: Remedy[]): void {
    const shown = remedies.map((remedy) => ({ ...remedy, heading: printable(remedy.heading.slice(0, 200)) }));
    this.add(place, message, { field: ['files'], remedies: shown });
  }

  private add(place: Place, message: string, rest: Pick<Problem, 'field' | 'remedies'>): void {
    if (this.faults.length >= MOST_LISTED) return void this.unlisted++;
    const notice = noticeOf(place, message);
    const cell = JSON.stringify([notice.file, notice.row, notice.column, notice.row && notice.column ? '' : message]);
    if (this.faultyCells.has(cell)) return;
    this.faultyCells.add(cell);
    this.faults.push({ ...notice, message: describe(notice), ...rest });
  }

  /**
   * Notes what was repaired, frozen or left out. Elements with the same message share a warning, at the first's place.
   */
  warn(place: Place, message: string, element?: string): void {
    const key = `${place.file}\n${message}`;
    const group = this.groups.get(key) ?? { notice: noticeOf(place, message), names: [], count: 0 };
    if (this.groups.size < MOST_LISTED) this.groups.set(key, group);
    if (element !== undefined && group.count++ < MOST_NAMED) group.names.push(printable(element));
  }

  noteColumn(reading: ColumnReading): void {
    this.columns.push({ ...reading, file: printable(reading.file), heading: printable(reading.heading.slice(0, 200)) });
  }

  /** Ends the import with this problem and those before it. */
  refuse(place: Place, message: string): never {
    this.problem(place, message);
    throw this.error();
  }

  throwIfFailed(): void {
    if (this.failed) throw this.error();
  }

  private error(): ImportError {
    const files = [...new Set(this.faults.map(({ file }) => file))];
    const faults = this.faults.toSorted(
      (a, b) => files.indexOf(a.file) - files.indexOf(b.file) || (a.row ?? 0) - (b.row ?? 0),
    );
    if (this.unlisted > 0) {
      faults.push({ ...noticeOf({}, `There are ${formatCount(this.unlisted)} more problems.`), field: ['files'] });
    }
    return new ImportError(faults, this.warnings, this.columns);
  }
}

/** To map a heading to one of these columns, or else to ignore it. */
export function mapOrIgnore(heading: string, ...columns: string[]): Remedy[] {
  return [...columns.map((column) => ({ heading, column })), { heading }];
}

/** To map a heading with its unit, or else to ignore it. */
export function withItsUnit(heading: string, column: string): Remedy[] {
  return [{ heading, column, needsUnit: true }, { heading }];
}

function noticeOf({ file, row, column }: Place, message: string): Notice {
  return {
    message: printable(message),
    file: file ? printable(file) : null,
    row: row ?? null,
    column: column ? printable(column) : null,
  };
}

/** A notice on one line, after its place. */
export function describe(notice: Notice): string {
  const place = describePlace(notice);
  return place ? `${place}: ${notice.message}` : notice.message;
}

export function describePlace({ file, row, column }: Place): string {
  const unit = /\.(m|raw|con|mon|sub)$/i.test(file ?? '') ? 'line' : 'row';
  return [file, row && `${unit} ${row}`, column && `column ${column}`].filter(Boolean).join(', ');
}

/** The user's text, short enough for a message. */
export function quoted(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 57)}...` : text}"`;
}

export function formatCount(count: number): string {
  return count.toLocaleString('en');
}

/** The text on one line, without the control characters that a terminal would obey and PostgreSQL would refuse. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028\u2029]+/gu, ' ');
}
