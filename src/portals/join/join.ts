// Gives each row of a dataset the bus of its station, and says how that went.
import { counted, formatNumber } from '../../formats/words.js';
import { isPowerFactor, mvarAt } from '../../grid/demand.js';
import type { Fault } from '../../grid/fault.js';
import { MATCH_STATUSES, type MatchStatus, type StationMatch, tallyOf } from '../../grid/source-findings.js';
import type { Rows } from '../content.js';
import { cellOf, firstFew, type MappedRow, numberIn, recordsOf, tableOf } from '../mapped.js';
import type { DatasetRequest, Join, Mapping } from '../request.js';
import { busFinder, type KnownBus, placeOf, type Station } from './find-buses.js';
import { normalisedName, voltageInName } from './station-names.js';

/** What a join may go by, beside the table's own columns. */
export const JOIN_COLUMNS = ['latitude', 'longitude', 'base_kv'];

export interface Joined {
  rows: Rows;
  stations: StationMatch[];
  warnings: string[];
  /** What the join's rules refuse. */
  faults: Fault[];
}

/** What is wrong with a join whatever the data. */
export function joinFaults({ table, columns, join }: Mapping): Fault[] {
  if (!join) return [];
  const fault = (message: string, ...field: string[]): Fault[] => [{ message, field: ['join', ...field] }];
  const needed = join.by === 'NEAREST' ? ['latitude', 'longitude'] : ['bus'];
  const stations = join.lookup?.map(({ station }) => station.trim().toLowerCase()) ?? [];
  if (table !== 'DEMAND' && table !== 'GENERATORS' && table !== 'COORDINATES')
    return fault('A join is for the tables DEMAND, GENERATORS and COORDINATES.');
  if (!needed.every((name) => columns?.some(({ column }) => column === name)))
    return fault(`A join by ${join.by} needs ${needed.join(' and ')} in columns.`, 'by');
  if (table === 'DEMAND' && !columns?.some(({ column }) => column === 'pd_mw'))
    return fault('A join of demand needs pd_mw in columns.');
  if (join.by === 'LOOKUP' && stations.length === 0) return fault('A join by LOOKUP needs its lookup.', 'lookup');
  if (new Set(stations).size < stations.length) return fault('The lookup has a station twice.', 'lookup');
  if (join.maxDistanceKm != null && join.maxDistanceKm <= 0)
    return fault('maxDistanceKm must be above 0.', 'maxDistanceKm');
  if (join.ambiguous === 'ALL' && table !== 'COORDINATES')
    return fault('Only coordinates can go to ALL the buses of a station.', 'ambiguous');
  if (table !== 'DEMAND' && ['SUM', 'MAX', 'MEAN'].includes(join.repeats ?? ''))
    return fault(`Only demand has a ${join.repeats}.`, 'repeats');
  return [];
}

export function joinRows(mapped: Rows, request: DatasetRequest, buses: readonly KnownBus[]): Joined {
  const { table, join } = request as DatasetRequest & { join: Join };
  const joined: Joined = { rows: [], stations: [], warnings: [], faults: [] };
  const refuse = (message: string, field: string): void => void joined.faults.push({ message, field: ['join', field] });
  const keys = new Set(buses.map(({ key }) => key));
  const strays = join.lookup?.filter(({ bus }) => !keys.has(bus)).map(({ bus }) => bus) ?? [];
  if (buses.length === 0) refuse('There are no buses to join to. Import the network first, and name it.', 'by');
  else if (strays.length > 0) refuse(`The lookup has buses that the network lacks: ${firstFew(strays)}.`, 'lookup');
  if (joined.faults.length > 0) return joined;

  const find = busFinder(buses, join);
  const placed: MappedRow[] = [];
  const repeated: string[] = [];
  for (const { station, label, blank, rows } of byStation(recordsOf(mapped), request)) {
    const found = find(station);
    const status: MatchStatus = blank
      ? 'BLANK'
      : found.settled
        ? 'MATCHED'
        : found.buses.length > 0
          ? 'AMBIGUOUS'
          : 'UNMATCHED';
    const mw = Number(
      cellOf(rows.reduce((sum, row) => sum + (numberIn(row.pd_mw ?? row.pmax_mw ?? row.pg_mw) ?? 0), 0)),
    );
    const at = found.buses.map(({ key }) => key);
    joined.stations.push({ station: label, status, buses: at, rows: rows.length, mw, distanceKm: found.distanceKm });
    if (status !== 'MATCHED') continue;
    if (table === 'DEMAND') for (const row of rows) addMvar(row, label, joined.faults);
    const groups =
      table === 'GENERATORS' ? rows.map((row) => [row]) : groupsOf(rows, ({ scenario, year }) => [scenario, year]);
    if (groups.length < rows.length) repeated.push(label);
    placed.push(...groups.flatMap((group) => at.map((bus) => ({ ...combine(group, join.repeats), bus }))));
  }
  const rank = ({ status }: StationMatch): number => MATCH_STATUSES.indexOf(status);
  joined.stations.sort((a, b) => rank(a) - rank(b) || b.mw - a.mw || a.station.localeCompare(b.station, 'en'));

  if (repeated.length > 0 && (join.repeats ?? 'REFUSE') === 'REFUSE')
    refuse(`These stations have several rows: ${firstFew(repeated)}. Say in repeats how to combine them.`, 'repeats');
  else if (repeated.length > 0)
    joined.warnings.push(`Of several rows of a station the ${join.repeats} was taken: ${firstFew(repeated)}.`);
  tellOfRest(joined, join);
  if (placed.length === 0 && joined.faults.length === 0) refuse('None of its stations matches a bus.', 'by');
  const rows = table === 'DEMAND' ? sumByBus(placed, joined.warnings) : placed;
  return { ...joined, rows: tableOf(rows, table === 'COORDINATES' ? ['base_kv'] : [...JOIN_COLUMNS, 'power_factor']) };
}

function groupsOf<Item>(items: readonly Item[], keyOf: (item: Item) => unknown[]): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    (groups.get(key) ?? groups.set(key, []).get(key)!).push(item);
  }
  return [...groups.values()];
}

/** Under a join by name, two spellings of one name are one station. Its rows without a value stand apart. */
function byStation(
  rows: MappedRow[],
  { table, join }: DatasetRequest,
): { station: Station; label: string; blank: boolean; rows: MappedRow[] }[] {
  const listed = new Set(join!.lookup?.map(({ station }) => station.trim().toLowerCase()));
  const described = rows.map((row) => {
    const [name, place] = [
      row.bus ?? null,
      placeOf({ latitude: numberIn(row.latitude), longitude: numberIn(row.longitude) }),
    ];
    const blank = table === 'DEMAND' ? row.pd_mw === undefined : table === 'COORDINATES' && !place;
    const loosely = name !== null && join!.by === 'NAME' && !listed.has(name.toLowerCase());
    const identity = [
      loosely ? [normalisedName(name), voltageInName(name)] : name,
      join!.by === 'NEAREST' && place,
      row.base_kv,
      blank,
    ];
    const label = name ?? (place ? `${place.latitude}, ${place.longitude}` : '(no name)');
    return { station: { name, place, baseKv: numberIn(row.base_kv) }, label, blank, row, identity };
  });
  return groupsOf(described, ({ identity }) => identity).map((group) => ({
    ...group[0],
    rows: group.map(({ row }) => row),
  }));
}

/** Power factors do not add up, so each row gets its Mvar first. A negative one leads. */
function addMvar(row: MappedRow, station: string, faults: Fault[]): void {
  const factor = numberIn(row.power_factor);
  if (factor === null || row.qd_mvar !== undefined || Number(row.pd_mw) === 0) return;
  if (isPowerFactor(factor)) row.qd_mvar = cellOf(mvarAt(Number(row.pd_mw), factor));
  else
    faults.push({
      message: `The power factor of ${station} must be from -1 to 1 and not 0, unlike ${factor}.`,
      field: ['columns'],
    });
}

function combine(rows: MappedRow[], rule: Join['repeats']): MappedRow {
  if (rule === 'LAST') return rows.at(-1)!;
  if (rule === 'MAX') return rows.reduce((most, row) => (Number(row.pd_mw) > Number(most.pd_mw) ? row : most));
  if (rule !== 'SUM' && rule !== 'MEAN') return rows[0];
  const total = (column: string): string | undefined => {
    const sum = rows.reduce((all, row) => all + Number(row[column] ?? (Number(row.pd_mw) ? NaN : 0)), 0);
    return Number.isNaN(sum) ? undefined : cellOf(sum / (rule === 'MEAN' ? rows.length : 1));
  };
  return rows.length === 1 ? rows[0] : { ...rows[0], pd_mw: total('pd_mw'), qd_mvar: total('qd_mvar') };
}

function sumByBus(rows: MappedRow[], warnings: string[]): MappedRow[] {
  const groups = groupsOf(rows, ({ scenario, year, bus }) => [scenario, year, bus]);
  const shared = new Set(groups.flatMap((group) => (group.length > 1 ? group[0].bus! : [])));
  if (shared.size > 0) warnings.push(`These buses take the sum of several stations: ${firstFew([...shared])}.`);
  return groups.map((group) => combine(group, 'SUM'));
}

function tellOfRest({ stations, warnings, faults }: Joined, join: Join): void {
  const rest = [
    ['UNMATCHED', 'No bus was found for', 'unmatched'],
    ['AMBIGUOUS', 'Several buses fit', 'ambiguous'],
    ['BLANK', 'There is no value in', null],
  ] as const;
  for (const [status, start, rule] of rest) {
    const { rows, mw } = tallyOf(stations, status);
    if (rows === 0) continue;
    const names = stations.flatMap((one) =>
      one.status !== status
        ? []
        : status === 'AMBIGUOUS'
          ? `${one.station} (${one.buses.slice(0, 4).join(' or ')})`
          : one.station,
    );
    const what = `${start} ${counted(rows, 'row')}${mw ? ` with ${formatNumber(mw)} MW` : ''}: ${firstFew(names)}.`;
    if (rule === null || join[rule] === 'SKIP') warnings.push(`${what} Such rows were left out.`);
    else
      faults.push({
        message: `${what} List them in lookup, or say in ${rule} what to do with them.`,
        field: ['join', rule],
      });
  }
}
