import { BASE_MVA } from '../../grid/network.js';
import { BUS_TYPE, warnOfBusTypes } from '../cases/row.js';
import { ParallelCircuits } from '../cases/circuits.js';
import type { Draft } from '../draft/draft.js';
import { RawFile } from './file.js';
import { readGenerators } from './generators.js';
import { warnOfLeftOut } from './left-out.js';
import { readLoads } from './loads.js';
import { readFacts, readShunts } from './shunts.js';
import { readTransformers } from './transformers.js';
import { readTwoTerminalLines } from './two-terminal.js';
import { readVscLines } from './vsc.js';

// prettier-ignore
const FIELDS = {
  bus: {
    key: 'I', name: 'NAME', reference: 'IDE', baseKv: 'BASKV', vmPu: 'VM', vaDeg: 'VA', vmaxPu: 'NVHI', vminPu: 'NVLO',
  },
  branch: {
    toBus: 'J', rPu: 'R', xPu: 'X', bPu: 'B', ratingMva: 'RATEA', emergencyRatingMva: 'RATEB', lengthKm: 'LEN',
  },
};

/** Reads a PSS/E RAW file of version 30 to 35. An omitted field takes PSS/E's default. */
export function readRaw(file: string, text: string, draft: Draft): void {
  const raw = new RawFile(file, text, draft);
  if (raw.header.text('IC') === '1') checkIsWhole(raw);
  readBuses(raw);
  readLoads(raw);
  readShunts(raw);
  readGenerators(raw);
  readTwoTerminalLines(raw);
  readVscLines(raw);
  readFacts(raw);
  warnOfBusTypes(draft);
  const circuits = new ParallelCircuits(draft);
  readBranches(raw, circuits);
  readTransformers(raw, circuits);
  warnOfRepeats(raw);
  warnOfLeftOut(raw);
}

/** IC = 1 marks a change to another case, but whole ones have it too: with a swing bus, and every bus that they name. */
function checkIsWhole(raw: RawFile): void {
  const { report } = raw.draft;
  const types = new Map(Array.from(raw.records('bus'), (bus) => [bus.number('I'), bus.number('IDE', BUS_TYPE.load)]));
  const named = (['load', 'fixedShunt', 'generator', 'branch', 'switchedShunt'] as const).flatMap((section) =>
    [...raw.records(section)].flatMap((record) => [record.number('I'), record.number('J', 0)]),
  );
  const isWhole =
    [...types.values()].includes(BUS_TYPE.reference) &&
    raw.lines('generator').length > 0 &&
    raw.lines('branch').length + raw.lines('transformer').length > 0 &&
    named.every((bus) => !bus || types.has(Math.abs(bus)));
  const place = raw.header.place('IC');
  if (!isWhole) report.refuse(place, 'This file only changes another case. Save the whole case.');
  report.warn(place, 'IC = 1 marks a change to another case, but the file holds a whole one, and was read as such.');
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

function readBuses(raw: RawFile): void {
  for (const record of raw.records('bus')) {
    const type = record.code('IDE', BUS_TYPE.load, BUS_TYPE.isolated, BUS_TYPE.load);
    raw.draft.buses.add({
      origin: record.origin(FIELDS.bus),
      key: record.busKey('I'),
      name: record.text('NAME') || null,
      area: String(record.number('AREA', 1)),
      zone: record.text('ZONE') || '1',
      owner: record.text('OWNER') || '1',
      caseType: type,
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
      const shunts = Object.entries({ I: fromBus, J: toBus }).flatMap(([end, bus]) => {
        const [mw, mvar] = ['G', 'B'].map((part) => record.number(part + end, 0) * raw.baseMva);
        return mw || mvar ? [{ bus, mw, mvar }] : [];
      });
      circuits.addExisting(circuit, { at: record.line.number, isTransformer: false, shunts }, record.identifier('CKT'));
      if (!inService || !buses.list[fromBus]?.inService || !buses.list[toBus]?.inService) continue;
      for (const { bus, mw, mvar } of shunts) {
        buses.list[bus].gsMw! += mw;
        buses.list[bus].bsMvar! += mvar;
        const message = 'Shunts at the ends of lines became fixed shunts at these buses';
        report.warn(record.place(bus === fromBus ? 'BI' : 'BJ'), message, buses.list[bus].key);
      }
    }
  }
}
