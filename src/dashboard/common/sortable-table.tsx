import type { ComponentChildren, VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { formatNumber } from './format.js';
import { SortHeading } from './sort-heading.js';

const ROWS_AT_ONCE = 50;
const BY_NAME = new Intl.Collator('en', { numeric: true });

export interface Column<Row> {
  label: string;
  /** What it is sorted by. Texts are searched too, and nulls come last. */
  value: (row: Row) => string | number | null;
  cell: (row: Row) => ComponentChildren;
  /** A column of numbers, and the order that a first click gives it. */
  numbers?: 'ascending' | 'descending';
}

interface Props<Row> {
  /** Such as "corridors". */
  noun: string;
  rows: Row[];
  columns: Column<Row>[];
  /** The column that orders it at first. By default the rows stay as they are. */
  sortedBy?: number;
  /** Stands in for the rows while there are none. */
  empty?: string;
  isSelected?: (row: Row) => boolean;
}

/** A table to sort and search. Of many rows it shows the first few, and more on request. */
export function SortableTable<Row>({ noun, rows, columns, sortedBy = -1, empty, isSelected }: Props<Row>): VNode {
  const [sort, setSort] = useState({ column: sortedBy, reversed: false });
  const [search, setSearch] = useState('');
  const [count, setCount] = useState(ROWS_AT_ONCE);
  const by = columns[sort.column] as Column<Row> | undefined;
  const descending = (by?.numbers === 'descending') !== sort.reversed;
  const found = useMemo(() => {
    const wanted = search.trim().toLowerCase();
    const texts = columns.filter(({ numbers }) => !numbers);
    const matches = rows.filter(
      (row) => !wanted || texts.some(({ value }) => String(value(row)).toLowerCase().includes(wanted)),
    );
    return by ? matches.sort((a, b) => compare(by.value(a), by.value(b), descending ? -1 : 1)) : matches;
  }, [rows, search, sort]);
  return (
    <>
      <input
        type="search"
        aria-label={`Search the ${noun}`}
        placeholder={`Search ${formatNumber(rows.length)} ${noun}`}
        value={search}
        onInput={(event) => setSearch(event.currentTarget.value)}
      />
      <div class="scroll long">
        <table>
          <thead>
            <tr>
              {columns.map(({ label, numbers }, column) => (
                <SortHeading
                  label={label}
                  numeric={!!numbers}
                  order={column === sort.column ? (descending ? 'descending' : 'ascending') : undefined}
                  onSort={() => setSort({ column, reversed: column === sort.column && !sort.reversed })}
                />
              ))}
            </tr>
          </thead>
          <tbody>
            {found.slice(0, count).map((row) => (
              <tr class={isSelected?.(row) ? 'selected' : ''}>
                {columns.map(({ cell, numbers }) => (
                  <td class={numbers ? 'number' : ''}>{cell(row)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
        {found.length === 0 && <p class="empty">{rows.length > 0 ? 'Nothing matches.' : empty}</p>}
        {found.length > count && (
          <button class="more" onClick={() => setCount(4 * count)}>
            Show more of the {formatNumber(found.length)}
          </button>
        )}
      </div>
    </>
  );
}

function compare(a: string | number | null, b: string | number | null, sign: number): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  return sign * (typeof a === 'number' && typeof b === 'number' ? a - b : BY_NAME.compare(String(a), String(b)));
}
