import { BASE_MVA } from '../../grid/network.js';
import type { CaseRecord, Circuit, ParallelCircuits } from '../cases/circuits.js';
import { type DraftBus, NOT_FOUND } from '../draft/draft.js';
import { corrected, type Correction, goesByAngle, type Impedance, readCorrections } from './corrections.js';
import type { RawFile, RawRecord } from './file.js';
import { tapChangerOf } from './tap-changers.js';

export interface Winding {
  record: RawRecord;
  bus: number;
  /** The off-nominal turns ratio, in pu of the bus's base voltage. */
  ratio: number;
  /** The ratio that a value of 1 in WINDV stands for. */
  unit: number;
  /** The winding's nominal voltage over the bus's base voltage. */
  nominal: number;
}

export interface Transformer {
  head: RawRecord;
  impedances: RawRecord;
  windings: Winding[];
}

const PAIRS = ['1-2', '2-3', '3-1'];
/** The status that takes out only the first, second or third winding. */
export const ONE_WINDING_OUT = [4, 2, 3];
const FIELDS = { toBus: 'J' };
const WINDING_FIELDS = { tap: 'WINDV', shiftDeg: 'ANG', ratingMva: 'RATEA', emergencyRatingMva: 'RATEB' };

/** The records of each transformer whose buses are known. */
export function* transformersOf(raw: RawFile): Generator<Transformer> {
  const lines = raw.lines('transformer');
  for (let at = 0; at < lines.length;) {
    const head = raw.record('transformer', lines[at]);
    const ends = head.number('K', 0) === 0 ? ['I', 'J'] : ['I', 'J', 'K'];
    const [, second, ...rest] = lines.slice(at, (at += 2 + ends.length));
    if (rest.length < ends.length) {
      raw.draft.report.problem(head.place(), `This transformer needs ${2 + ends.length} lines, and is truncated.`);
      break;
    }
    const windings = ends.map((end, index) => windingOf(raw, head, end, raw.record('winding', rest[index])));
    if (windings.every(({ bus }) => bus !== NOT_FOUND))
      yield { head, impedances: raw.record('impedances', second), windings };
  }
}

/** Adds the two-winding transformers, then each three-winding one as three legs to a new star bus. */
export function readTransformers(raw: RawFile, circuits: ParallelCircuits): void {
  const { buses, report } = raw.draft;
  const corrections = readCorrections(raw);
  const legs: [Circuit, CaseRecord][] = [];
  const highest = buses.list.reduce((most, { key }) => Math.max(most, Number(key) || 0), 0);
  let lastStar = 10 ** String(highest).length;
  for (const transformer of transformersOf(raw)) {
    const { head, impedances, windings } = transformer;
    const hasTwo = windings.length === 2;
    const name = windings.map(({ bus }) => buses.list[bus].key).join('-');
    const status = head.code('STAT', 0, 4, 1);
    const open = ONE_WINDING_OUT.indexOf(status);
    // Of two windings, neither carries anything without the other.
    const live = (index: number): boolean => status !== 0 && (hasTwo ? open !== 0 && open !== 1 : open !== index);
    const shunts = magnetizingOf(raw, transformer);
    const sides = impedancesOf(raw, transformer, corrections, name);
    const circuitOf = (index: number, toBus: number, otherRatio = 1): [Circuit, CaseRecord] => {
      const { record, bus, ratio, unit } = windings[index];
      const { r, x, table } = sides[index];
      const circuit = {
        origin: {
          ...head.origin(FIELDS),
          earlier: { ...record.origin(WINDING_FIELDS), earlier: impedances.origin({ rPu: 'R1-2', xPu: 'X1-2' }) },
        },
        fromBus: bus,
        toBus,
        inService: live(index),
        // The impedance lies between two ideal transformers. Moving the second to the from end scales it by that
        // ratio squared.
        rPu: r * otherRatio ** 2,
        xPu: x * otherRatio ** 2,
        bPu: 0,
        tap: ratio / otherRatio,
        shiftDeg: record.number('ANG', 0),
        ratingMva: record.number('RATEA', 0),
        emergencyRatingMva: record.number('RATEB', 0),
        tapChanger: tapChangerOf(raw, {
          record,
          name,
          tapPerUnit: unit / otherRatio,
          tapPerRatio: 1 / otherRatio,
          table,
        }),
      };
      return [circuit, { at: record.line.number, isTransformer: true, shunts: index === 0 ? shunts : [] }];
    };

    if (hasTwo) circuits.addExisting(...circuitOf(0, windings[1].bus, windings[1].ratio), head.identifier('CKT'));
    else {
      const star = buses.add({
        origin: impedances.origin({ vmPu: 'VMSTAR', vaDeg: 'ANSTAR' }),
        key: String(++lastStar),
        name: `Star ${name}`,
        transformerId: head.identifier('CKT'),
        area: buses.list[windings[0].bus].area,
        inService: windings.some(({ bus }, index) => live(index) && buses.list[bus].inService),
        vmPu: impedances.number('VMSTAR', 1),
        vaDeg: impedances.number('ANSTAR', 0),
        shuntMaxAdd: 0,
      });
      const message = 'Three-winding transformers became three corridors to a new star bus';
      report.warn(head.place(), message, `${name} (bus ${lastStar})`);
      for (const index of windings.keys()) legs.push(circuitOf(index, star));
    }
    if (!live(0) || windings.slice(0, hasTwo ? 2 : 1).some(({ bus }) => !buses.list[bus].inService)) continue;
    for (const { bus, mw, mvar } of shunts) {
      buses.list[bus].gsMw! += mw;
      buses.list[bus].bsMvar! += mvar;
      report.warn(
        head.place('MAG1'),
        'Magnetizing admittances became fixed shunts at these buses',
        buses.list[bus].key,
      );
    }
  }
  for (const leg of legs) circuits.addExisting(...leg);
}

/**
 * The impedance between two windings, or that of each of three, corrected for the file's taps. Under ZCOD 1 a
 * winding's table corrects the impedance to the next winding instead, and cannot follow a tap.
 */
function impedancesOf(
  raw: RawFile,
  { head, impedances, windings }: Transformer,
  corrections: Map<number, Correction>,
  name: string,
): (Impedance & { table?: Correction })[] {
  const correct = (impedance: Impedance, index: number): Impedance & { table?: Correction } => {
    const { record, ratio } = windings[index];
    const number = record.number('TAB', 0);
    const table = corrections.get(number);
    if (number !== 0 && !table) {
      const message =
        'Impedance correction tables that are missing or out of order were left out, for these transformers';
      raw.draft.report.warn(record.place('TAB'), message, name);
    }
    if (number === 0 || !table) return impedance;
    const position = goesByAngle(table, record.number('COD', 0)) ? record.number('ANG', 0) : ratio;
    return { ...corrected(impedance, table, position), table };
  };
  if (windings.length === 2) return [correct(impedanceOf(raw, head, impedances, PAIRS[0]), 0)];
  const correctsPairs = head.number('ZCOD', 0) === 1;
  const given = PAIRS.map((pair) => impedanceOf(raw, head, impedances, pair));
  const pairs = correctsPairs ? given.map(correct) : given;
  const legs = pairs.map((_, index) => {
    const leg = (part: keyof Impedance): number => {
      const value = (pairs[index][part] + pairs[(index + 2) % 3][part] - pairs[(index + 1) % 3][part]) / 2;
      return Math.abs(value) < 1e-12 ? 0 : value;
    };
    return { r: leg('r'), x: leg('x') };
  });
  return correctsPairs ? legs : legs.map(correct);
}

/** The keys of the three buses that a star bus joins. Its name holds them, in a stored network too. */
export function windingBusesOf({ name, baseKv }: DraftBus): string[] | undefined {
  return baseKv ? undefined : /^Star (\d+)-(\d+)-(\d+)$/.exec(name ?? '')?.slice(1);
}

/** CW says how WINDV is given: 1 in pu of the bus's voltage, 2 in kV, 3 in pu of the winding's nominal voltage. */
function windingOf(raw: RawFile, head: RawRecord, end: string, record: RawRecord): Winding {
  const bus = head.bus(end, true);
  const baseKv = raw.draft.buses.list[bus]?.baseKv ?? NaN;
  const code = head.code('CW', 1, 3, 1);
  const nominalKv = record.number('NOMV', 0);
  if (baseKv === 0 && (code === 2 || (code === 3 && nominalKv !== 0))) {
    return {
      record,
      bus,
      nominal: 1,
      unit: 1,
      ratio: record.refuse('WINDV', 'The winding is in kV, but its bus has no base voltage.'),
    };
  }
  const nominal = nominalKv && baseKv ? nominalKv / baseKv : 1;
  const given = record.number('WINDV', 0);
  const ratio = code === 2 ? (given || baseKv) / baseKv : (given || 1) * (code === 3 ? nominal : 1);
  return { record, bus, ratio, nominal, unit: [1, 1 / baseKv, nominal][code - 1] };
}

/**
 * CZ says how: 1 in pu on the system's base, 2 in pu on the pair's own, 3 as load loss in W and |Z| on the pair's own.
 */
function impedanceOf(raw: RawFile, head: RawRecord, record: RawRecord, pair: string): Impedance {
  const code = head.code('CZ', 1, 3, 1);
  const baseMva = code === 1 ? raw.baseMva : record.positive(`SBASE${pair}`, raw.baseMva);
  let r = record.number(`R${pair}`, 0);
  let x = record.number(`X${pair}`);
  if (code === 3) {
    r /= 1e6 * baseMva;
    if (Math.abs(x) < r)
      x = record.refuse(`X${pair}`, 'The impedance is smaller than the resistance that the load loss implies.');
    x = Math.sign(x) * Math.sqrt(x * x - r * r);
  }
  return { r: r * (BASE_MVA / baseMva), x: x * (BASE_MVA / baseMva) };
}

/**
 * CM says how: 1 as G and B in pu on the system's base, 2 as no-load loss in W and exciting current on winding 1's
 * base.
 */
function magnetizingOf(
  raw: RawFile,
  { head, impedances, windings: [winding] }: Transformer,
): NonNullable<CaseRecord['shunts']> {
  const [first, second] = [head.number('MAG1', 0), head.number('MAG2', 0)];
  if (first === 0 && second === 0) return [];
  let [mw, mvar] = [first * raw.baseMva, second * raw.baseMva];
  if (head.code('CM', 1, 2, 1) === 2) {
    const lossMw = first / 1e6;
    const excitingMva = second * impedances.positive('SBASE1-2', raw.baseMva);
    mw = lossMw / winding.nominal ** 2;
    mvar = -Math.sqrt(Math.max(0, excitingMva ** 2 - lossMw ** 2)) / winding.nominal ** 2;
  }
  return [{ bus: winding.bus, mw, mvar }];
}
