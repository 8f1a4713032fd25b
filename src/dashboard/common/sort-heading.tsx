import type { VNode } from 'preact';

interface Props {
  label: string;
  numeric?: boolean;
  /** Undefined where the table is in the order of another column. */
  order?: 'ascending' | 'descending';
  onSort: () => void;
}

export function SortHeading({ label, numeric, order, onSort }: Props): VNode {
  return (
    <th class={numeric ? 'number' : ''} aria-sort={order}>
      <button class="plain" onClick={onSort}>
        {label}
        <span aria-hidden="true">{order && (order === 'ascending' ? ' ↑' : ' ↓')}</span>
      </button>
    </th>
  );
}
