import type { RawFile, RawRecord } from './file.js';
import { remoteBusOf } from './regulation.js';

/** The values of MODSW that regulate a voltage. Higher ones follow another device. */
export const SHUNT_MODE = { locked: 0, discrete: 1, continuous: 2 } as const;
export const SHUNT_BLOCKS = 8;
/** Eight blocks can combine in 10^8 ways. */
const MOST_STEPS = 2000;

type Block = [count: number, mvar: number];

export function readShunts(raw: RawFile): void {
  const { buses } = raw.draft;
  for (const record of raw.records('fixedShunt')) {
    const bus = buses.list[record.bus('I')];
    const [mw, mvar] = [record.number('GL', 0), record.number('BL', 0)];
    if (record.code('STATUS', 0, 1, 1) !== 1 || !bus) continue;
    bus.gsMw! += mw;
    bus.bsMvar! += mvar;
  }
  for (const record of raw.records('switchedShunt')) readSwitchedShunt(raw, record);
}

function readSwitchedShunt(raw: RawFile, record: RawRecord): void {
  const { buses, switchedShunts, report } = raw.draft;
  const bus = record.bus('I');
  record.checkName('RMIDNT');
  const initialMvar = record.finite('BINIT', 0);
  if (record.code('STAT', 0, 1, 1) !== 1 || !buses.list[bus]) return;
  buses.list[bus].bsMvar! += initialMvar;
  const warn = (column: string, message: string): void =>
    report.warn(record.place(column), message, buses.list[bus].key);

  const mode = record.number('MODSW', SHUNT_MODE.discrete);
  if (mode === SHUNT_MODE.locked) return;
  if (mode !== SHUNT_MODE.discrete && mode !== SHUNT_MODE.continuous) {
    return warn('MODSW', 'Switched shunts that follow another device stay at their present Mvar, at these buses');
  }
  const blocks = blocksOf(record);
  const [vminPu, vmaxPu] = [record.finite('VSWLO', 1), record.finite('VSWHI', 1)];
  if (blocks.length === 0 || !(vminPu <= vmaxPu && vmaxPu > 0)) {
    return warn('VSWLO', 'Switched shunts were frozen, since they have no blocks or no voltage band, at these buses');
  }
  const steps = record.number('ADJM', 0) === 1 ? everySum(blocks) : inOrder(blocks);
  if (!steps) warn('ADJM', 'Switched shunts with too many combinations switch their blocks in order, at these buses');
  const key = switchedShunts.freeKey(`s${buses.list[bus].key}`);
  switchedShunts.add({
    origin: record.origin({}),
    key,
    bus,
    initialMvar,
    stepsMvar: (steps ?? inOrder(blocks)).sort((a, b) => a - b),
    continuous: mode === SHUNT_MODE.continuous,
    regulatedBus: remoteBusOf(raw, record, 'SWREM', bus, key) ?? bus,
    vminPu,
    vmaxPu,
  });
  warn('BINIT', 'Switched shunts were frozen at their present Mvar unless controls are on, at these buses');
}

/** The first zero ends the blocks. From version 35, a block may be out of service. */
function blocksOf(record: RawRecord): Block[] {
  const blocks: Block[] = [];
  for (let block = 1; block <= SHUNT_BLOCKS; block++) {
    const [count, mvar] = [record.code(`N${block}`, 0, 999, 0), record.finite(`B${block}`, 0)];
    if (!count || !mvar) break;
    if (record.number(`S${block}`, 1) !== 0) blocks.push([count, mvar]);
  }
  return blocks;
}

/** Reactors switch in as they are listed, and so do capacitors, but never both. */
function inOrder(blocks: Block[]): number[] {
  const steps = [0];
  const reached = { reactors: 0, capacitors: 0 };
  for (const [count, mvar] of blocks) {
    const kind = mvar < 0 ? 'reactors' : 'capacitors';
    for (let step = 0; step < count; step++) steps.push(rounded((reached[kind] += mvar)));
  }
  return [...new Set(steps)];
}

/** Null if there are too many. */
function everySum(blocks: Block[]): number[] | null {
  const sums = new Set([0]);
  for (const [count, mvar] of blocks) {
    for (const sum of [...sums]) {
      for (let step = 1; step <= count; step++) sums.add(rounded(sum + step * mvar));
      if (sums.size > MOST_STEPS) return null;
    }
  }
  return [...sums];
}

function rounded(mvar: number): number {
  return Number(mvar.toFixed(9)) || 0;
}

/** The shunt element of a FACTS device is a STATCOM. */
export function readFacts(raw: RawFile): void {
  const { buses, compensators, report } = raw.draft;
  for (const record of raw.records('facts')) {
    const bus = record.bus('I');
    const key = compensators.freeKey(record.text('NAME') || `c${buses.list[bus]?.key}`);
    const inService = record.number('MODE', 1) !== 0;
    if (inService && record.number('J', 0) !== 0) {
      const message = 'The series elements of these FACTS devices are not modelled, and were left out with their power';
      report.warn(record.place('J'), message, `${key} (${record.number('PDES', 0)} MW)`);
    }
    const maxMvar = Math.abs(record.finite('SHMX', 9999));
    if (maxMvar === 0) continue;
    compensators.add({
      origin: record.origin({ vsetPu: 'VSET' }),
      key,
      bus,
      inService,
      vsetPu: record.number('VSET', 1) || 1,
      regulatedBus: remoteBusOf(raw, record, 'REMOT', bus, key),
      minMvar: -maxMvar,
      maxMvar,
      kind: 'STATCOM',
    });
  }
}
