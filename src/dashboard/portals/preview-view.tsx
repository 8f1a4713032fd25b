import type { VNode } from 'preact';
import type { DatasetPreviewQuery, SampleFragment } from '../generated/operations.js';
import { enumLabel, formatCount, formatNumber } from '../common/format.js';
import { type Column, SortableTable } from '../common/sortable-table.js';
import { Tile } from '../common/tile.js';

export type Preview = NonNullable<DatasetPreviewQuery['datasetPreview']['preview']>;
type Match = NonNullable<NonNullable<Preview['findings']>['match']>;

const STATION_COLUMNS: Column<Match['stations']['nodes'][number]>[] = [
  { label: 'Station', value: ({ station }) => station, cell: ({ station }) => station },
  {
    label: 'Match',
    value: ({ status }) => status,
    cell: ({ status }) => <span class={status === 'MATCHED' ? 'good' : 'bad'}>{enumLabel(status)}</span>,
  },
  { label: 'Bus', value: ({ buses }) => buses.join(', '), cell: ({ buses }) => buses.join(', ') },
  { label: 'Rows', numbers: 'descending', value: ({ rows }) => rows, cell: ({ rows }) => rows },
  { label: 'MW', numbers: 'descending', value: ({ mw }) => mw, cell: ({ mw }) => formatNumber(mw) },
];

export function SampleCard({
  title,
  sample: { columns, rows, rowCount },
}: {
  title: string;
  sample: SampleFragment;
}): VNode {
  return (
    <section class="card">
      <header>
        <h2>{title}</h2>
        <span class="muted">{formatCount(rowCount, 'row')}</span>
      </header>
      <div class="scroll sample" tabIndex={0} role="region" aria-label={title}>
        <table>
          <thead>
            <tr>{columns.map((heading) => (heading ? <th>{heading}</th> : <td />))}</tr>
          </thead>
          <tbody>
            {rows.map((row) => (
              <tr>
                {row.map((cell) => (
                  <td title={cell}>{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </section>
  );
}

export function MatchReport({ match }: { match: Match }): VNode {
  return (
    <>
      <dl class="figures">
        {(['matched', 'unmatched', 'ambiguous', 'blank'] as const).map((status) => (
          <Tile
            label={enumLabel(status.toUpperCase())}
            note={`${formatCount(match[status].rows, 'row')} of ${formatCount(match[status].stations, 'station')}`}
          >
            {status === 'blank' ? formatCount(match.blank.rows, 'row') : `${formatNumber(match[status].mw)} MW`}
          </Tile>
        ))}
      </dl>
      <section class="card stations" aria-label="Stations">
        <SortableTable noun="stations" rows={match.stations.nodes} columns={STATION_COLUMNS} />
      </section>
    </>
  );
}
