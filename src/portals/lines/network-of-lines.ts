// Makes buses, transformers and the missing figures for a dataset that has only lines.
import { counted } from '../../formats/words.js';
import { type Fault, InputError } from '../../grid/fault.js';
import { BASE_MVA } from '../../grid/network.js';
import type { Estimate } from '../../grid/source-findings.js';
import type { Rows } from '../content.js';
import { distanceKm, pathsOf } from '../location.js';
import { cellOf, firstFew, type MappedRow, numberIn, recordsOf, tableOf } from '../mapped.js';
import type { LineRules, Mapping } from '../request.js';
import { endsOf, type LineStation, stationsAtEnds, stationsByName } from './stations.js';
import { typicalLine } from './typical.js';

const DEFAULTS = { toleranceKm: 0.5, transformers: 2, transformerXPu: 0.12, vminPu: 0.95, vmaxPu: 1.05 };
const TRANSFORMER_X_OVER_R = 40;
const COLUMNS = { rPu: 'r_pu', xPu: 'x_pu', bPu: 'b_pu', ratingMva: 'rating_mva' } as const;

type Figures = Record<keyof typeof COLUMNS, number>;

export interface NetworkOfLines {
  buses: Rows;
  corridors: Rows;
  estimates: Estimate[];
  warnings: string[];
}

/** What is wrong with the rules whatever the data. */
export function lineFaults({ table, columns, lines }: Mapping): Fault[] {
  if (!lines) return [];
  const fault = (message: string, ...field: string[]): Fault[] => [{ message, field: ['lines', ...field] }];
  const needed = ['base_kv', ...(lines.buses === 'NAMES' ? ['from_bus', 'to_bus'] : ['shape'])];
  if (table !== 'CORRIDORS') return fault('lines is for the table CORRIDORS.');
  if (!needed.every((name) => columns?.some(({ column }) => column === name)))
    return fault(`Buses from ${lines.buses} need ${needed.join(', ')} in columns.`, 'buses');
  const [name] = Object.entries(lines).find(([, value]) => typeof value === 'number' && value <= 0) ?? [];
  if (name) return fault(`${name} must be above 0.`, name);
  const isSound = lines.typical?.every(
    (one) =>
      Math.min(one.baseKv, one.xOhmPerKm, one.ratingMva) > 0 && Math.min(one.rOhmPerKm, one.bMicrosiemensPerKm) >= 0,
  );
  return isSound === false
    ? fault('A typical line needs a voltage, a reactance and a rating above 0, and no negative figure.', 'typical')
    : [];
}

/** Throws an `InputError` that names the lines that cannot be placed or estimated. */
export function networkOfLines(mapped: Rows, given: LineRules): NetworkOfLines {
  const rules = {
    ...DEFAULTS,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value != null)),
  } as LineRules & typeof DEFAULTS;
  const lines = recordsOf(mapped).map((row, k) => {
    const paths = pathsOf(row.shape ?? '');
    const drawnKm = paths.reduce(
      (sum, path) => path.slice(1).reduce((km, to, at) => km + distanceKm(path[at], to), sum),
      0,
    );
    const label = row.corridor ?? (row.from_bus && row.to_bus ? `${row.from_bus} to ${row.to_bus}` : `row ${k + 1}`);
    return { row, label, ends: endsOf(paths), kv: numberIn(row.base_kv) ?? 0, km: numberIn(row.length_km) || drawnKm };
  });
  const lacksFigures = ({ row }: (typeof lines)[number]): boolean =>
    Object.values(COLUMNS).some((column) => !row[column]);
  const checks: [string, (line: (typeof lines)[number]) => boolean][] = [
    ['have no voltage. Leave them out with where', ({ kv }) => kv <= 0],
    ['lack the name of an end', ({ row }) => rules.buses === 'NAMES' && !(row.from_bus && row.to_bus)],
    ['have no shape in degrees of longitude and latitude', ({ ends }) => rules.buses === 'END_POINTS' && !ends],
    ['have neither a length nor a shape to estimate from', (line) => lacksFigures(line) && !(line.km > 0)],
    [
      'have a voltage that the typical values lack. Give your own in typical',
      (line) => line.kv > 0 && lacksFigures(line) && !typicalLine(line.kv, rules),
    ],
  ];
  const faults = checks.flatMap(([what, fails]) => {
    const labels = lines.filter(fails).map(({ label }) => label);
    return labels.length > 0 ? { message: `These lines ${what}: ${firstFew(labels)}.`, field: ['lines'] } : [];
  });
  if (faults.length > 0) throw new InputError(faults);

  const pairs =
    rules.buses === 'NAMES'
      ? stationsByName(lines.map(({ row, ends }) => ({ names: [row.from_bus!, row.to_bus!], ends })))
      : stationsAtEnds(
          lines.map(({ ends }) => ends!),
          rules.toleranceKm,
        );
  const busKey = ({ name }: LineStation, kv: number): string => `${name} ${kv}`;
  /** By station and voltage: the highest rating of a line there. */
  const levels = new Map<LineStation, Map<number, number>>();
  const [corridors, estimates, looped]: [MappedRow[], Estimate[], string[]] = [[], [], []];
  const taken = new Set(lines.flatMap(({ row }) => row.corridor ?? []));
  function add(row: MappedRow, name: string, figures: Figures | null): void {
    let corridor = row.corridor ?? name;
    for (let count = 2; !row.corridor && taken.has(corridor); count++) corridor = `${name} (${count})`;
    taken.add(corridor);
    const estimate: Estimate = { corridor, rPu: null, xPu: null, bPu: null, ratingMva: null };
    const filled: MappedRow = { ...row, corridor };
    for (const [field, column] of Object.entries(COLUMNS) as [keyof Figures, string][]) {
      if (figures && !row[column]) filled[column] = String((estimate[field] = Number(figures[field].toPrecision(5))));
    }
    corridors.push(filled);
    if (figures) estimates.push(estimate);
  }

  const inOrder = lines.map((line, k) => ({ ...line, stations: pairs[k], order: JSON.stringify(line.row) }));
  for (const line of inOrder.sort((a, b) => (a.order < b.order ? -1 : 1))) {
    const { row, label, kv, km, stations } = line;
    if (stations[0] === stations[1]) {
      looped.push(label);
      continue;
    }
    const figures = lacksFigures(line) ? lineFigures(kv, km, rules) : null;
    const [from_bus, to_bus] = stations.map((station) => busKey(station, kv));
    add(
      { ...row, from_bus, to_bus, length_km: km > 0 ? cellOf(Number(km.toFixed(3))) : undefined },
      `${stations[0].name}-${to_bus}`,
      figures,
    );
    for (const station of stations) {
      const own = levels.get(station) ?? levels.set(station, new Map()).get(station)!;
      own.set(kv, Math.max(own.get(kv) ?? 0, numberIn(row.rating_mva) ?? figures?.ratingMva ?? 0));
    }
  }
  if (corridors.length === 0)
    throw new InputError([{ message: 'Every line has both its ends in one station.', field: ['lines'] }]);

  const estimatedLines = estimates.map(({ corridor }) => corridor);
  const buses: MappedRow[] = [];
  for (const [station, own] of [...levels].sort(([a], [b]) => (a.name < b.name ? -1 : 1))) {
    const voltages = [...own.keys()].sort((a, b) => b - a);
    voltages.forEach((kv, k) => {
      const [latitude, longitude] = [station.place?.latitude, station.place?.longitude].map((degrees) =>
        degrees?.toString(),
      );
      const limits = { vmin_pu: cellOf(rules.vminPu), vmax_pu: cellOf(rules.vmaxPu) };
      buses.push({ bus: busKey(station, kv), name: station.name, base_kv: cellOf(kv), ...limits, latitude, longitude });
      if (k === 0) return;
      const ratingMva = rules.transformerMva ?? (own.get(kv) || BASE_MVA);
      const xPu = (rules.transformerXPu * BASE_MVA) / ratingMva;
      const ends = {
        from_bus: busKey(station, voltages[k - 1]),
        to_bus: busKey(station, kv),
        circuits: cellOf(rules.transformers),
      };
      add(ends, `${station.name} ${voltages[k - 1]}/${kv}`, {
        rPu: xPu / TRANSFORMER_X_OVER_R,
        xPu,
        bPu: 0,
        ratingMva,
      });
    });
  }
  // Lines say nothing of generation, so a bus of the highest voltage stands in as the source.
  const source = buses.reduce((best, bus) => (Number(bus.base_kv) > Number(best.base_kv) ? bus : best));
  for (const bus of buses) bus.reference = String(bus === source);
  const transformers = estimates.slice(estimatedLines.length).map(({ corridor }) => corridor);
  const warnings = [
    `${counted(buses.length, 'bus was', 'buses were')} made from the lines' ${rules.buses === 'NAMES' ? 'names' : `end points within ${rules.toleranceKm} km`}, with limits of ${rules.vminPu} to ${rules.vmaxPu} pu.`,
    estimatedLines.length > 0 &&
      `These lines have estimates from typical values for the impedance or rating that the data lacks: ${firstFew(estimatedLines)}.`,
    transformers.length > 0 &&
      `These transformers are estimates, assumed between the voltages of a station: ${firstFew(transformers)}.`,
    looped.length > 0 && `These lines have both ends in one station, and were left out: ${firstFew(looped)}.`,
  ].filter((message) => typeof message === 'string');
  return {
    buses: tableOf(buses),
    corridors: tableOf(
      corridors.map((row) => ({ ...row, circuits: row.circuits ?? '1' })),
      ['shape', 'base_kv'],
    ),
    estimates,
    warnings,
  };
}

function lineFigures(kv: number, km: number, rules: LineRules): Figures {
  const { rOhmPerKm, xOhmPerKm, bMicrosiemensPerKm, ratingMva } = typicalLine(kv, rules)!;
  const baseOhm = kv ** 2 / BASE_MVA;
  return {
    rPu: (rOhmPerKm * km) / baseOhm,
    xPu: (xOhmPerKm * km) / baseOhm,
    bPu: 1e-6 * bMicrosiemensPerKm * km * baseOhm,
    ratingMva,
  };
}
