import { CaseRow } from '../cases/row.js';
import type { Draft } from '../draft/draft.js';
import type { Matrix } from './matrix.js';
import type { CaseField } from './script.js';

export class MatpowerRow<Column extends string> extends CaseRow<Column> {
  constructor(
    draft: Draft,
    file: string,
    line: number,
    private readonly matrix: Matrix,
    private readonly columns: ReadonlyMap<string, number>,
    private readonly index: number,
  ) {
    super(draft, file, line);
  }

  protected cell(column: Column): number | string | undefined {
    const { columns, values, texts } = this.matrix;
    const offset = this.columns.get(column);
    if (offset === undefined) return undefined;
    const cell = this.index * columns + offset;
    return Number.isNaN(values[cell]) ? (texts?.get(cell) ?? NaN) : values[cell];
  }
}

/** The rows of the table `name`, which must have at least `least` of the `usual` columns. */
export function rowsOf<Column extends string>(
  draft: Draft,
  file: string,
  name: string,
  field: CaseField | undefined,
  usual: readonly Column[],
  least: number,
): MatpowerRow<Column>[] {
  if (!field || field.value.rows === 0) return [];
  const { value: matrix, line } = field;
  const named = name === 'mpc.ne_branch' ? field.columnNames?.map((column) => column.toUpperCase()) : undefined;
  if (named ? named.length !== matrix.columns : matrix.columns < least) {
    const wanted = named ? `${named.length} column names` : `needs at least ${least}`;
    draft.report.problem({ file, row: line }, `${name} has ${matrix.columns} columns, but ${wanted}.`);
    return [];
  }
  const columns = new Map((named ?? usual).slice(0, matrix.columns).map((column, offset) => [column, offset]));
  const rows: MatpowerRow<Column>[] = [];
  for (let index = 0; index < matrix.rows; index++) {
    const row = new MatpowerRow<Column>(draft, file, matrix.lines?.[index] ?? line, matrix, columns, index);
    const length = matrix.ragged?.get(index);
    if (length === undefined) rows.push(row);
    else draft.report.problem(row.place(), `This row of ${name} has ${length} values, not ${matrix.columns}.`);
    // The bus exists all the same, so rows that refer to it are not at fault.
    if (length !== undefined && name === 'mpc.bus') {
      draft.buses.add({ key: row.busKey(usual[0]), origin: row.origin({}) });
    }
  }
  return rows;
}
