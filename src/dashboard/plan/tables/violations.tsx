import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { busOrCorridorOf, type Findings } from '../../queries/assessment.js';
import type { BusOrCorridor, Case } from '../../queries/solutions.js';
import type { Problem } from '../../queries/subject.js';
import { formatNumber, formatPercent } from '../../common/format.js';
import { type Column, SortableTable } from '../../common/sortable-table.js';
import { CaseLink, type ShowCase } from '../case-link.js';
import { caseLabel, elementLabel, limitLabel } from '../labels.js';
import { isAt, type Selection } from '../selection.js';

interface Row {
  where: Case;
  place: BusOrCorridor | null;
  text: string;
  loading?: number;
  overloadMva?: number;
  vmPu?: number;
}

interface Props {
  problem: Problem;
  findings: Findings;
  selected: Selection;
  onShow: ShowCase;
}

/** Each element in violation once, in its worst case, and then the cases that fail as a whole. */
export function ViolationTable({ problem, findings, selected, onShow }: Props): VNode {
  const rows = useMemo(() => rowsOf(findings), [findings]);
  if (rows.length === 0) return <p class="empty">No limit breaks in any case that is planned for.</p>;
  const figure = (
    label: string,
    field: 'loading' | 'overloadMva' | 'vmPu',
    format: (value: number) => string,
  ): Column<Row>[] => {
    const numbers = field === 'vmPu' ? 'ascending' : 'descending';
    const cell = (row: Row): string => (row[field] === undefined ? '' : format(row[field]));
    return rows.some((row) => field in row) ? [{ label, numbers, value: (row) => row[field] ?? null, cell }] : [];
  };
  const columns: Column<Row>[] = [
    {
      label: 'Where, and its worst case',
      value: ({ text, where }) => `${text} ${caseLabel(where, problem)}`,
      cell: ({ text, where, place }) => (
        <>
          {text}
          <small class="line">
            <CaseLink problem={problem} of={where} place={place} onShow={onShow} />
          </small>
        </>
      ),
    },
    ...figure('Loading', 'loading', formatPercent),
    ...figure('Over, MVA', 'overloadMva', formatNumber),
    ...figure('Voltage, pu', 'vmPu', (pu) => pu.toFixed(4)),
  ];
  return (
    <SortableTable noun="violations" rows={rows} columns={columns} isSelected={({ place }) => isAt(place, selected)} />
  );
}

function rowsOf({ violated, overloads, busViolations }: Findings): Row[] {
  const placed = (where: Case & Parameters<typeof busOrCorridorOf>[0]): Row => {
    const place = busOrCorridorOf(where)!;
    return { where, place, text: elementLabel(place) };
  };
  return [
    ...overloads.map((one) => ({ ...placed(one), loading: one.loading, overloadMva: one.overloadMva })),
    ...busViolations.map((one) =>
      one.unservedMw > 0
        ? { ...placed(one), text: `${formatNumber(one.unservedMw)} MW cut off at bus ${one.bus.key}` }
        : { ...placed(one), vmPu: one.vmPu },
    ),
    ...violated.nodes.flatMap(({ worstLimit: where }) =>
      where && !busOrCorridorOf(where) ? { where, place: null, text: limitLabel(where) } : [],
    ),
  ];
}
