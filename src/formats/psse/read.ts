import { BASE_MVA } from '../../grid/network.js';
import { BUS_TYPE, warnOfIdleBuses } from '../cases/row.js';
import { ParallelCircuits } from '../cases/circuits.js';
import type { Draft } from '../draft/draft.js';
import { RawFile } from './file.js';
import type { Section } from './layouts.js';
import { readTransformers } from './transformers.js';

// prettier-ignore
const FIELDS = {
  bus: {
    key: 'I', name: 'NAME', reference: 'IDE', baseKv: 'BASKV', vmPu: 'VM', vaDeg: 'VA', vmaxPu: 'NVHI', vminPu: 'NVLO',
  },
  generator: { pgMw: 'PG', qgMvar: 'QG', qmaxMvar: 'QT', qminMvar: 'QB', vsetPu: 'VS', pmaxMw: 'PT', pminMw: 'PB' },
  branch: {
    toBus: 'J', rPu: 'R', xPu: 'X', bPu: 'B', ratingMva: 'RATEA', emergencyRatingMva: 'RATEB', lengthKm: 'LEN',
  },
};

const LEFT_OUT: [Section, string][] = [
  ['twoTerminalDc', 'Two-terminal HVDC lines are not modelled, and were left out with the power that they carry.'],
  ['vscDc', 'VSC HVDC lines are not modelled, and were left out with the power that they carry.'],
  ['multiTerminalDc', 'Multi-terminal HVDC lines are not modelled, and were left out with the power that they carry.'],
  ['multiSection', 'Multi-section groupings were left out: each section is a corridor of its own.'],
  ['transfer', 'Transfers between areas are not enforced, and were left out.'],
  ['facts', 'FACTS devices are not modelled, and were left out.'],
  ['gne', 'GNE devices are not modelled, and were left out.'],
  ['inductionMachine', 'Induction machines are not modelled, and were left out with their power.'],
  ['substation', 'The nodes and breakers within substations were left out: each bus is one node.'],
];

/** Reads a PSS/E RAW file of version 30 to 35. An omitted field takes PSS/E's default. */
export function readRaw(file: string, text: string, draft: Draft): void {
  const raw = new RawFile(file, text, draft);
  const types = readBuses(raw);
  readLoads(raw);
  readShunts(raw);
  readGenerators(raw, types);
  warnOfIdleBuses(types, draft);
  const circuits = new ParallelCircuits(draft);
  readBranches(raw, circuits);
  readTransformers(raw, circuits);
  warnOfRepeats(raw);
  for (const [section, message] of LEFT_OUT) {
    const [first] = raw.lines(section);
    if (first) draft.report.warn({ file, row: first.number }, message);
  }
  const areas = raw.lines('area');
  if (areas.length > 1) {
    draft.report.warn(
      { file, row: areas[0].number },
      'Area interchange is not controlled: reference buses take up all imbalance.',
    );
  }
}

/** PSS/E would keep only the last record of an identifier, but converters that repeat one mean them all. */
function warnOfRepeats(raw: RawFile): void {
  for (const section of ['load', 'generator', 'branch'] as const) {
    const seen = new Set<string>();
    for (const record of raw.records(section)) {
      const ends = [record.text('I'), record.text('J').replace('-', '')].filter(Boolean).sort();
      const name = `${section} ${ends.join('-')} '${record.text('ID') || record.text('CKT') || '1'}'`;
      if (seen.has(name))
        raw.draft.report.warn(record.place(), 'These identifiers are repeated, and every record was kept', name);
      seen.add(name);
    }
  }
}

/** Returns the type of each bus, by position. */
function readBuses(raw: RawFile): number[] {
  return Array.from(raw.records('bus'), (record) => {
    const type = record.code('IDE', BUS_TYPE.load, BUS_TYPE.isolated, BUS_TYPE.load);
    raw.draft.buses.add({
      origin: record.origin(FIELDS.bus),
      key: record.busKey('I'),
      name: record.text('NAME') || null,
      area: String(record.number('AREA', 1)),
      zone: record.text('ZONE') || '1',
      owner: record.text('OWNER') || '1',
      reference: type === BUS_TYPE.reference,
      inService: type !== BUS_TYPE.isolated,
      pdMw: 0,
      qdMvar: 0,
      gsMw: record.number('GL', 0),
      bsMvar: record.number('BL', 0),
      baseKv: record.number('BASKV', 0),
      vmPu: record.number('VM', 1),
      vaDeg: record.number('VA', 0),
      vmaxPu: record.number('NVHI', 1.1),
      vminPu: record.number('NVLO', 0.9),
      fileEmergencyLimits: { emergencyVminPu: record.number('EVLO', 0), emergencyVmaxPu: record.number('EVHI', 0) },
    });
    return type;
  });
}

function readLoads(raw: RawFile): void {
  const { buses, report } = raw.draft;
  for (const record of raw.records('load')) {
    const bus = buses.list[record.bus('I')];
    const [pl, ql, ip, iq, yp, yq] = ['PL', 'QL', 'IP', 'IQ', 'YP', 'YQ'].map((column) => record.number(column, 0));
    if (record.code('STATUS', 0, 1, 1) !== 1 || !bus) continue;
    const vmPu = bus.vmPu || 1;
    // YQ is an admittance, so it is negative for an inductive load.
    bus.pdMw! += pl + ip * vmPu + yp * vmPu ** 2;
    bus.qdMvar! += ql + iq * vmPu - yq * vmPu ** 2;
    if (ip || iq || yp || yq) {
      report.warn(
        record.place(),
        "Loads that vary with voltage were frozen at the file's voltage, at these buses",
        bus.key,
      );
    }
    const [embeddedMw, embeddedMvar] = [record.number('DGENP', 0), record.number('DGENQ', 0)];
    if ((embeddedMw || embeddedMvar) && record.number('DGENF', 0) === 1) {
      bus.pdMw! -= embeddedMw;
      bus.qdMvar! -= embeddedMvar;
      report.warn(
        record.place('DGENP'),
        'Distributed generation was subtracted from the demand of these buses',
        bus.key,
      );
    }
  }
}

function readShunts(raw: RawFile): void {
  const { buses, report } = raw.draft;
  for (const record of raw.records('fixedShunt')) {
    const bus = buses.list[record.bus('I')];
    const [mw, mvar] = [record.number('GL', 0), record.number('BL', 0)];
    if (record.code('STATUS', 0, 1, 1) !== 1 || !bus) continue;
    bus.gsMw! += mw;
    bus.bsMvar! += mvar;
  }
  for (const record of raw.records('switchedShunt')) {
    const bus = buses.list[record.bus('I')];
    record.checkName('RMIDNT');
    const mvar = record.number('BINIT', 0);
    if (record.code('STAT', 0, 1, 1) !== 1 || !bus) continue;
    bus.bsMvar! += mvar;
    report.warn(record.place('BINIT'), 'Switched shunts were frozen at their present Mvar, at these buses', bus.key);
  }
}

function readGenerators(raw: RawFile, types: number[]): void {
  const { draft } = raw;
  for (const record of raw.records('generator')) {
    const bus = record.bus('I');
    const key = draft.generatorKey(bus);
    const inService = record.code('STAT', 0, 1, 1) === 1;
    draft.generators.add({
      origin: record.origin(FIELDS.generator),
      key,
      machineId: record.identifier('ID'),
      bus,
      inService,
      regulating: types[bus] !== BUS_TYPE.load,
      pgMw: record.number('PG', 0),
      qgMvar: record.number('QG', 0),
      qmaxMvar: record.number('QT', 9999),
      qminMvar: record.number('QB', -9999),
      vsetPu: record.number('VS', 1),
      pmaxMw: record.number('PT', 9999),
      pminMw: record.number('PB', -9999),
    });
    if (!inService) continue;
    const warn = (column: string, message: string): void => draft.report.warn(record.place(column), message, key);
    if (![0, record.number('I')].includes(record.number('IREG', 0))) {
      warn('IREG', 'Remote regulation is not modelled, so these generators hold their own bus at the setpoint');
    }
    if (record.number('WMOD', 0) > 1)
      warn('WMOD', 'Power factor control was left out, so QT and QB limit these generators');
    if (types[bus] === BUS_TYPE.load) warn('I', 'These generators are at load buses, and inject fixed power');
  }
}

function readBranches(raw: RawFile, circuits: ParallelCircuits): void {
  const { buses, report } = raw.draft;
  const toOurBase = BASE_MVA / raw.baseMva;
  for (const section of ['branch', 'switch'] as const) {
    for (const record of raw.records(section)) {
      const [fromBus, toBus] = [record.bus('I', true), record.bus('J', true)];
      record.checkName('NAME');
      // A switching device that is stuck closed has status 2.
      const inService = record.code('ST', 0, section === 'switch' ? 2 : 1, 1) > 0;
      const circuit = {
        origin: record.origin(FIELDS.branch),
        fromBus,
        toBus,
        inService,
        rPu: record.number('R', 0) * toOurBase,
        xPu: record.number('X', section === 'switch' ? 1e-4 : undefined) * toOurBase,
        bPu: record.number('B', 0) / toOurBase,
        ratingMva: record.number('RATEA', 0),
        emergencyRatingMva: record.number('RATEB', 0),
        lengthKm: record.number('LEN', 0),
      };
      circuits.addExisting(circuit, record.identifier('CKT'));
      const ends = { I: buses.list[fromBus], J: buses.list[toBus] };
      for (const [end, bus] of Object.entries(ends)) {
        const [g, b] = [record.number(`G${end}`, 0), record.number(`B${end}`, 0)];
        if (!(g || b) || !inService || !ends.I?.inService || !ends.J?.inService) continue;
        bus.gsMw! += g * raw.baseMva;
        bus.bsMvar! += b * raw.baseMva;
        report.warn(record.place(`B${end}`), 'Shunts at the ends of lines became fixed shunts at these buses', bus.key);
      }
    }
  }
}
