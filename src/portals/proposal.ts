// A first mapping for a dataset, from its headings. It is only ever shown, never applied unasked.
import { matchHeading, normalizeHeading } from '../formats/tables/headings/match.js';
import type { Rows } from './content.js';
import { faultsOfMapping } from './download-datasets.js';
import type { KnownBus } from './join/find-buses.js';
import { normalisedName } from './join/station-names.js';
import { CODE_SUFFIX } from './kinds/arcgis-domains.js';
import { locationOf, pathsOf } from './location.js';
import { type ColumnMapping, type Join, type Mapping, type PortalTable, tableNameOf } from './request.js';

/** What portals call these columns, beyond what files do. */
const PORTAL_HEADINGS: [column: string, pattern: RegExp][] = [
  ['bus', /^((sub)?station|site|gsp|bsp|poste|sub)(name|id|code)?$/],
  ['from_bus', /^(sub1|start(station)?|from(sub|site))$/],
  ['to_bus', /^(sub2|end(station)?|to(sub|site))$/],
  ['base_kv', /^(voltage(kv)?|kv|tension|spannung)$/],
  ['latitude', /^(lat|latitude)$/],
  ['longitude', /^(lon|long|lng|longitude)$/],
];
/** The columns of a table that show it to be that one, in the order in which the tables are tried. */
const TELLING: [PortalTable, string[][]][] = [
  ['CORRIDORS', [['from_bus', 'to_bus'], ['shape']]],
  ['GENERATORS', [['pmax_mw']]],
  ['DEMAND', [['pd_mw']]],
  ['DISPATCH', [['generator', 'pg_mw']]],
  ['COORDINATES', [['bus', 'latitude']]],
];
const ROWS_SAMPLED = 200;

export function proposeMapping(rows: Rows, table: PortalTable | null | undefined, buses: readonly KnownBus[]): Mapping {
  const sample = rows.slice(0, 1 + ROWS_SAMPLED);
  const fits = ([one, sets]: (typeof TELLING)[number]): boolean => {
    const columns = columnsFor(sample, one);
    return sets.some((set) => set.every((name) => columns.has(name)));
  };
  table ??= TELLING.find(fits)?.[0];
  if (!table) return {};
  const columns = columnsFor(sample, table);
  const mapping: Mapping = { table };
  if (table === 'CORRIDORS' && columns.has('base_kv') && (buses.length === 0 || !columns.has('from_bus'))) {
    mapping.lines = { buses: columns.has('from_bus') && columns.has('to_bus') ? 'NAMES' : 'END_POINTS' };
  } else if (['DEMAND', 'GENERATORS', 'COORDINATES'].includes(table) && buses.length > 0) {
    const at = sample[0].indexOf(columns.get('bus')?.from ?? '');
    const by = joinFor(
      at < 0 ? [] : sample.slice(1).map((row) => row[at]?.trim() ?? ''),
      buses,
      columns.has('latitude') && table !== 'COORDINATES',
    );
    if (by) mapping.join = { by };
  }
  const all = { ...mapping, columns: [...columns.values()] };
  const refused = faultsOfMapping(all).flatMap(({ field: [name, index] }) => (name === 'columns' ? Number(index) : []));
  const unused = (column: string): boolean =>
    table !== 'COORDINATES' && table !== 'BUSES' && /^l..*itude$/.test(column) && mapping.join?.by !== 'NEAREST';
  return { ...mapping, columns: all.columns.filter(({ column }, k) => !refused.includes(k) && !unused(column)) };
}

function columnsFor([header = [], ...rows]: Rows, table: PortalTable): Map<string, ColumnMapping> {
  const found = new Map<string, ColumnMapping & { rank: number }>();
  const offer = (column: string, from: string, rank: number, unit?: string): void => {
    if (rank > (found.get(column)?.rank ?? 0)) found.set(column, { column, from, rank, ...(unit && { unit }) });
  };
  header.forEach((heading, position) => {
    if (heading === '_id' || heading.endsWith(CODE_SUFFIX)) return;
    const cell = rows.find((row) => row[position]?.trim())?.[position].trim() ?? '';
    if (pathsOf(cell).length > 0) return offer('shape', heading, 1);
    if (locationOf(cell, false)) return ['latitude', 'longitude'].forEach((column) => offer(column, heading, 1));
    const match = matchHeading(heading, tableNameOf(table));
    if (match?.unit && !match.year) offer(match.column.name, heading, match.rank, match.unit.name);
    else
      for (const [column, pattern] of PORTAL_HEADINGS)
        if (pattern.test(normalizeHeading(heading))) offer(column, heading, 2);
  });
  return new Map([...found].map(([name, { column, from, unit }]) => [name, { column, from, unit }]));
}

/** The way that finds most of the stations. */
function joinFor(stations: string[], buses: readonly KnownBus[], hasPlaces: boolean): Join['by'] | null {
  const [keys, names] = [
    new Set(buses.map(({ key }) => key)),
    new Set(buses.map(({ key, name }) => normalisedName(name ?? key))),
  ];
  const [byKey, byName] = [
    stations.filter((one) => keys.has(one)).length,
    stations.filter((one) => names.has(normalisedName(one))).length,
  ];
  if (hasPlaces && 2 * Math.max(byKey, byName) <= stations.length) return 'NEAREST';
  return stations.length === 0 ? null : byKey >= byName && byKey > 0 ? 'KEY' : 'NAME';
}
