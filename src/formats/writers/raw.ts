import iconv from 'iconv-lite';
import { InputError } from '../../grid/fault.js';
import { BASE_MVA, type Corridor, isUsable } from '../../grid/network.js';
import { numberedCase, type SolvedPlan } from './expansion.js';
import { printable } from '../report.js';

const HIGHEST_BUS = 999_997;
/** RAW has no way to say unlimited. */
const NO_POWER_LIMIT = 99_999;
const NO_VOLTAGE_LIMIT = 99;
const OWNERS = '1, 1.0, 0, 1.0, 0, 1.0, 0, 1.0';

// prettier-ignore
const EMPTY_SECTIONS = [
  'TWO-TERMINAL DC', 'VSC DC LINE', 'IMPEDANCE CORRECTION', 'MULTI-TERMINAL DC', 'MULTI-SECTION LINE', 'ZONE',
  'INTER-AREA TRANSFER', 'OWNER', 'FACTS DEVICE', 'SWITCHED SHUNT', 'GNE', 'INDUCTION MACHINE',
];

/** The expanded network as a PSS/E RAW file of version 33, with a branch or a transformer for each circuit. */
export function writeRaw(solution: SolvedPlan): Uint8Array {
  const network = numberedCase(solution, HIGHEST_BUS);
  const { buses, generators, branches, numbers, names, areas, types } = network;
  const nextId = identifiers();
  const shuntMvar = buses.map((bus) => bus.bsMvar);
  const lines: string[] = [];
  const transformers: string[] = [];
  for (const { corridor } of branches) {
    const { fromBus, toBus, rPu, xPu, bPu, tap, shiftDeg } = corridor;
    const ends = record(numbers[fromBus], numbers[toBus]);
    const id = nextId(`${Math.min(fromBus, toBus)} ${Math.max(fromBus, toBus)}`);
    const ratings = record(corridor.ratingMva ?? 0, corridor.emergencyRatingMva ?? 0, 0);
    const status = Number(corridor.inService);
    if (!isTransformer(corridor, buses[fromBus].baseKv, buses[toBus].baseKv)) {
      lines.push(record(ends, id, rPu, xPu, bPu, ratings, 0, 0, 0, 0, status, 1, corridor.lengthKm ?? 0, OWNERS));
      continue;
    }
    transformers.push(
      record(ends, 0, id, 1, 1, 1, 0, 0, 2, quote(''), status, OWNERS, quote('')),
      record(rPu, xPu, BASE_MVA.toFixed(1)),
      record(tap, 0, shiftDeg, ratings, 0, 0, 1.1, 0.9, 1.1, 0.9, 33, 0, 0, 0, 0),
      '1.0, 0.0',
    );
    // A RAW transformer has no charging, so the buses take it.
    if (!isUsable(network, corridor)) continue;
    shuntMvar[fromBus] += (BASE_MVA * bPu) / 2 / tap ** 2;
    shuntMvar[toBus] += (BASE_MVA * bPu) / 2;
  }

  const sections: Record<string, string[]> = {
    BUS: buses.map((bus, at) => {
      const limits = record(bus.vmaxPu ?? NO_VOLTAGE_LIMIT, bus.vminPu ?? 0);
      return record(
        numbers[at],
        quote(names[at]),
        bus.baseKv ?? 0,
        types[at],
        areas[at],
        1,
        1,
        bus.vmPu,
        bus.vaDeg,
        limits,
        bus.emergencyVmaxPu ?? bus.vmaxPu ?? NO_VOLTAGE_LIMIT,
        bus.emergencyVminPu ?? bus.vminPu ?? 0,
      );
    }),
    LOAD: buses.flatMap(({ pdMw, qdMvar }, at) =>
      pdMw || qdMvar ? [record(numbers[at], "'1 '", 1, areas[at], 1, pdMw, qdMvar, 0, 0, 0, 0, 1, 1, 0)] : [],
    ),
    'FIXED SHUNT': buses.flatMap(({ gsMw }, at) =>
      gsMw || shuntMvar[at] ? [record(numbers[at], "'1 '", 1, gsMw, shuntMvar[at])] : [],
    ),
    GENERATOR: generators.map((unit) =>
      // prettier-ignore
      record(
        numbers[unit.bus], nextId(String(unit.bus)), unit.pgMw, unit.qgMvar,
        unit.qmaxMvar ?? NO_POWER_LIMIT, unit.qminMvar ?? -NO_POWER_LIMIT, unit.vsetPu, 0, BASE_MVA.toFixed(1), 0, 1, 0, 0, 1,
        Number(unit.inService), 100, unit.pmaxMw ?? NO_POWER_LIMIT, unit.pminMw ?? -NO_POWER_LIMIT, OWNERS, 0, 1,
      ),
    ),
    BRANCH: lines,
    TRANSFORMER: transformers,
    AREA: [...new Map(areas.map((area, at) => [area, buses[at].area]))].map(([area, name]) =>
      record(area, 0, 0, 10, quote(name ?? '')),
    ),
    ...Object.fromEntries(EMPTY_SECTIONS.map((name) => [name, []])),
  };
  const body = Object.entries(sections).flatMap(([name, records], index, all) => [
    ...records,
    `0 / END OF ${name} DATA${all[index + 1] ? `, BEGIN ${all[index + 1][0]} DATA` : ''}`,
  ]);
  const header = [
    `0, ${BASE_MVA.toFixed(1)}, 33, 0, 0, 60.0`,
    'Expanded by Gridwright',
    `Plan: ${plain(solution.name, 54)}`,
  ];
  return iconv.encode([...header, ...body, 'Q', ''].join('\r\n'), 'windows-1252');
}

function isTransformer({ tap, shiftDeg, bPu }: Corridor, fromKv: number | null, toKv: number | null): boolean {
  return tap !== 1 || shiftDeg !== 0 || (bPu === 0 && fromKv !== null && toKv !== null && fromKv !== toKv);
}

function record(...fields: (string | number)[]): string {
  return fields.join(', ');
}

/** Without what any program could take for the end of a name or the start of a comment. */
function plain(text: string, length: number): string {
  return printable(text).replace(/['"]/g, '`').replace(/[,/]/g, ' ').slice(0, length);
}

function quote(name: string): string {
  return `'${plain(name, 12).padEnd(12)}'`;
}

/**
 * Hands out the two-character identifiers of the machines at a bus, or of the circuits between two: 1 to 99, then A0
 * on.
 */
function identifiers(): (owner: string) => string {
  const counts = new Map<string, number>();
  return (owner) => {
    const count = (counts.get(owner) ?? 0) + 1;
    counts.set(owner, count);
    const id = count < 100 ? String(count) : (count - 100 + parseInt('A0', 36)).toString(36).toUpperCase();
    if (id.length <= 2) return `'${id.padEnd(2)}'`;
    const message = 'RAW cannot tell more than 1,035 parallel circuits, or generators at one bus, apart.';
    throw new InputError([{ message, field: ['format'] }]);
  };
}
