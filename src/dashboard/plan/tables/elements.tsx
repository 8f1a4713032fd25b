// The corridors and the buses in the case that is shown.
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Grid } from '../../../drawing/grid-drawing.js';
import { fetchPrices } from '../../queries/assessment.js';
import type { BusOrCorridor, Case, Flows } from '../../queries/solutions.js';
import { type Subject, subjectId } from '../../queries/subject.js';
import { formatNumber, formatPercent } from '../../common/format.js';
import { Placeholder } from '../../common/notices.js';
import { type Column, SortableTable } from '../../common/sortable-table.js';
import { useFetch } from '../../common/use-fetch.js';
import { isAt, type Selection } from '../selection.js';

interface Linked {
  selected: Selection;
  onSelect: (selection: Selection) => void;
}

interface InCase {
  grid: Grid;
  flows?: Flows;
  /** Why there are no rows, if there are none. */
  empty: string;
}

type Named = BusOrCorridor & { name: string | null };

function nameColumn(label: string, { selected, onSelect }: Linked): Column<Named> {
  return {
    label,
    value: ({ key, name }) => `${key} ${name ?? ''}`,
    cell: ({ kind, key, name }) => (
      <>
        <button
          class="plain link"
          title="Show on the network"
          aria-pressed={isAt({ kind, key }, selected)}
          onClick={() => onSelect({ kind, key })}
        >
          {key}
        </button>{' '}
        <small>{name}</small>
      </>
    ),
  };
}

function numberColumn<Row>(label: string, value: (row: Row) => number | null): Column<Row> {
  return { label, numbers: 'descending', value, cell: (row) => formatNumber(value(row)) };
}

export function FlowTable({ grid, flows, empty, ...linked }: Linked & InCase): VNode {
  const rows = useMemo(
    () =>
      (flows?.corridors ?? []).flatMap((flow, position) => {
        const { key, from, to } = grid.corridors[position];
        const ends = [grid.buses[from].name, grid.buses[to].name];
        const name = ends.every(Boolean) ? ends.join(' – ') : null;
        return flow.circuits > 0 ? { ...flow, kind: 'corridors' as const, key, name } : [];
      }),
    [grid, flows],
  );
  const columns: Column<(typeof rows)[number]>[] = [
    nameColumn('Corridor', linked),
    numberColumn('Flow, MVA', ({ flowMva }) => Number(flowMva.toFixed(2))),
    numberColumn('Rating', ({ capacityMva }) => capacityMva),
    {
      label: 'Loading',
      numbers: 'descending',
      value: ({ loading }) => loading,
      cell: ({ loading, overloadMva }) => <span class={overloadMva > 0 ? 'bad' : ''}>{formatPercent(loading)}</span>,
    },
  ];
  return (
    <SortableTable
      noun="corridors"
      rows={rows}
      columns={columns}
      sortedBy={3}
      empty={empty}
      isSelected={(row) => isAt(row, linked.selected)}
    />
  );
}

export function VoltageTable({ grid, flows, empty, ...linked }: Linked & InCase): VNode {
  const rows = useMemo(
    () => (flows?.buses ?? []).map((flow, position) => ({ ...flow, ...grid.buses[position], kind: 'buses' as const })),
    [grid, flows],
  );
  const columns: Column<(typeof rows)[number]>[] = [
    nameColumn('Bus', linked),
    numberColumn('kV', ({ baseKv }) => baseKv),
    numberColumn('Generates, MW', ({ pgMw }) => Number(pgMw.toFixed(2))),
    {
      label: 'Voltage, pu',
      numbers: 'ascending',
      value: ({ vmPu }) => vmPu,
      cell: ({ energized, vmPu, voltageDepressionPu, voltageExcessPu, unservedMw }) => (
        <span class={voltageDepressionPu + voltageExcessPu + unservedMw > 0 ? 'bad' : ''}>
          {energized ? vmPu.toFixed(4) : 'Not energized'}
        </span>
      ),
    },
  ];
  return (
    <SortableTable
      noun="buses"
      rows={rows}
      columns={columns}
      sortedBy={3}
      empty={empty}
      isSelected={(row) => isAt(row, linked.selected)}
    />
  );
}

/** One dispatch serves all the cases of a scenario. */
export function PriceTable({ subject, shown, ...linked }: Linked & { subject: Subject; shown: Case }): VNode {
  const { id } = shown.scenario;
  const { data, error } = useFetch(`${subjectId(subject)} ${id}`, () => fetchPrices(subject, id));
  const rows = useMemo(
    () => data?.buses.map(({ bus, ...rest }) => ({ ...bus, ...rest, kind: 'buses' as const })) ?? [],
    [data],
  );
  if (!data) return <Placeholder error={error} text="Dispatching…" />;
  const columns: Column<(typeof rows)[number]>[] = [
    nameColumn('Bus', linked),
    numberColumn('Price a MWh', ({ pricePerMwh }) => pricePerMwh),
    numberColumn('Shed, MW', ({ shedMw }) => shedMw),
  ];
  return (
    <>
      <p class="muted">
        An hour costs {formatNumber(data.costPerHour)}, with a congestion rent of{' '}
        {formatNumber(data.congestionRentPerHour)}. {formatNumber(data.curtailedMw)} MW is curtailed.
      </p>
      <SortableTable
        noun="buses"
        rows={rows}
        columns={columns}
        sortedBy={1}
        isSelected={(row) => isAt(row, linked.selected)}
      />
    </>
  );
}
