import { BUS_TYPE } from '../cases/row.js';
import type { DraftGenerator } from '../draft/draft.js';
import type { RawFile, RawRecord } from './file.js';
import { mvarPerMwOf, remoteBusOf } from './regulation.js';

// prettier-ignore
export const GENERATOR_FIELDS = {
  pgMw: 'PG', qgMvar: 'QG', qmaxMvar: 'QT', qminMvar: 'QB', vsetPu: 'VS', pmaxMw: 'PT', pminMw: 'PB',
} as const;

/** The values of WMOD under which WPF sets the reactive limits, and the reactive output. */
export const WIND_MODE = { limits: 2, output: 3 } as const;

/** The regulating units of one bus. IREG and RMPCT belong to the plant, so its last record gives them. */
interface Plant {
  units: DraftGenerator[];
  regulatedBus: number | null;
  percent: number;
}

export function readGenerators(raw: RawFile): void {
  const { draft } = raw;
  const plants = new Map<number, Plant>();
  for (const record of raw.records('generator')) {
    const unit = unitOf(raw, record);
    draft.generators.add(unit);
    if (!unit.regulating) continue;
    const regulatedBus = (unit.regulatedBus = remoteBusOf(raw, record, 'IREG', unit.bus, unit.key));
    if (!unit.inService) continue;
    const plant = plants.get(unit.bus);
    if (plant && plant.regulatedBus !== regulatedBus) {
      const message = 'Units at these buses disagree on the bus that they regulate, so the last names it';
      draft.report.warn(record.place('IREG'), message, record.text('I'));
    }
    const units = plant?.units ?? [];
    units.push(unit);
    plants.set(unit.bus, { units, regulatedBus, percent: record.finite('RMPCT', 100) });
  }
  const remote = new Set([...plants.values()].map(({ regulatedBus }) => regulatedBus));
  for (const [bus, { units, regulatedBus, percent }] of plants) {
    const reactiveShare = remote.has(regulatedBus ?? bus) ? (percent > 0 ? percent : 100) / units.length : null;
    for (const unit of units) Object.assign(unit, { regulatedBus, reactiveShare });
  }
}

function unitOf({ draft }: RawFile, record: RawRecord): DraftGenerator {
  const bus = record.bus('I');
  const type = draft.buses.list[bus]?.caseType;
  const unit: DraftGenerator = {
    origin: record.origin(GENERATOR_FIELDS),
    key: draft.generatorKey(bus),
    machineId: record.identifier('ID'),
    bus,
    inService: record.code('STAT', 0, 1, 1) === 1,
    regulating: type !== BUS_TYPE.load,
    pgMw: record.number('PG', 0),
    qgMvar: record.number('QG', 0),
    qmaxMvar: record.number('QT', 9999),
    qminMvar: record.number('QB', -9999),
    vsetPu: record.number('VS', 1),
    pmaxMw: record.number('PT', 9999),
    pminMw: record.number('PB', -9999),
  };
  const mode = record.number('WMOD', 0);
  if (mode === WIND_MODE.limits) {
    unit.qmaxMvar = Math.abs(unit.pgMw * mvarPerMwOf(record, 'WPF'));
    unit.qminMvar = 0 - unit.qmaxMvar;
  } else if (mode === WIND_MODE.output && type !== BUS_TYPE.reference) {
    unit.regulating = false;
    unit.mvarPerMw = mvarPerMwOf(record, 'WPF');
    unit.qgMvar = unit.pgMw * unit.mvarPerMw;
  }
  return unit;
}
