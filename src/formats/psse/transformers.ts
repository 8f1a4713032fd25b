import { BASE_MVA } from '../../grid/network.js';
import type { Circuit, ParallelCircuits } from '../cases/circuits.js';
import { type DraftBus, NOT_FOUND } from '../draft/draft.js';
import type { RawFile, RawRecord } from './file.js';

interface Impedance {
  r: number;
  x: number;
}

interface Winding {
  record: RawRecord;
  bus: number;
  /** The off-nominal turns ratio, in pu of the bus's base voltage. */
  ratio: number;
  /** The winding's nominal voltage over the bus's base voltage. */
  nominal: number;
}

const PAIRS = ['1-2', '2-3', '3-1'];
/** The status that takes out only the first, second or third winding. */
const ONE_WINDING_OUT = [4, 2, 3];
const FIELDS = { toBus: 'J' };
const WINDING_FIELDS = { tap: 'WINDV', shiftDeg: 'ANG', ratingMva: 'RATEA', emergencyRatingMva: 'RATEB' };

/** Adds the two-winding transformers, then each three-winding one as three legs to a new star bus. */
export function readTransformers(raw: RawFile, circuits: ParallelCircuits): void {
  const { buses, report } = raw.draft;
  const lines = raw.lines('transformer');
  const legs: Circuit[] = [];
  const highest = buses.list.reduce((most, { key }) => Math.max(most, Number(key) || 0), 0);
  let lastStar = 10 ** String(highest).length;
  for (let at = 0; at < lines.length;) {
    const head = raw.record('transformer', lines[at]);
    const ends = head.number('K', 0) === 0 ? ['I', 'J'] : ['I', 'J', 'K'];
    const [, second, ...rest] = lines.slice(at, (at += 2 + ends.length));
    if (rest.length < ends.length) {
      report.problem(head.place(), `This transformer needs ${2 + ends.length} lines, and is truncated.`);
      break;
    }
    const impedances = raw.record('impedances', second);
    const windings = ends.map((end, index) => windingOf(raw, head, end, raw.record('winding', rest[index])));
    if (windings.some(({ bus }) => bus === NOT_FOUND)) continue;
    const name = windings.map(({ bus }) => buses.list[bus].key).join('-');
    const status = head.code('STAT', 0, 4, 1);
    const open = ONE_WINDING_OUT.indexOf(status);
    // Of two windings, neither carries anything without the other.
    const live = (index: number): boolean =>
      status !== 0 && (ends.length === 2 ? open !== 0 && open !== 1 : open !== index);
    const circuitOf = (index: number, toBus: number, { r, x }: Impedance, otherRatio = 1): Circuit => {
      const { record, bus, ratio } = windings[index];
      if (record.number('COD', 0) > 0) {
        report.warn(
          record.place('COD'),
          'Tap and phase controls were frozen at their present positions, in these transformers',
          name,
        );
      }
      if (record.number('TAB', 0) !== 0) {
        report.warn(record.place('TAB'), 'Impedance correction tables were left out, for these transformers', name);
      }
      // The impedance lies between two ideal transformers. Moving the second to the from end scales it by that ratio
      // squared.
      return {
        origin: {
          ...head.origin(FIELDS),
          earlier: { ...record.origin(WINDING_FIELDS), earlier: impedances.origin({ rPu: 'R1-2', xPu: 'X1-2' }) },
        },
        fromBus: bus,
        toBus,
        inService: live(index),
        rPu: r * otherRatio ** 2,
        xPu: x * otherRatio ** 2,
        bPu: 0,
        tap: ratio / otherRatio,
        shiftDeg: record.number('ANG', 0),
        ratingMva: record.number('RATEA', 0),
        emergencyRatingMva: record.number('RATEB', 0),
      };
    };

    if (ends.length === 2) {
      const circuit = circuitOf(0, windings[1].bus, impedanceOf(raw, head, impedances, '1-2'), windings[1].ratio);
      circuits.addExisting(circuit, head.identifier('CKT'));
    } else {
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
      report.warn(
        head.place(),
        'Three-winding transformers became three corridors to a new star bus',
        `${name} (bus ${lastStar})`,
      );
      const pairs = PAIRS.map((pair) => impedanceOf(raw, head, impedances, pair));
      for (const index of windings.keys()) {
        const leg = (part: keyof Impedance): number => {
          const value = (pairs[index][part] + pairs[(index + 2) % 3][part] - pairs[(index + 1) % 3][part]) / 2;
          return Math.abs(value) < 1e-12 ? 0 : value;
        };
        legs.push(circuitOf(index, star, { r: leg('r'), x: leg('x') }));
      }
    }
    if (live(0) && (ends.length === 3 || buses.list[windings[1].bus].inService)) {
      addMagnetizing(raw, head, impedances, windings[0], buses.list[windings[0].bus]);
    }
  }
  for (const leg of legs) circuits.addExisting(leg);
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
      ratio: record.refuse('WINDV', 'The winding is in kV, but its bus has no base voltage.'),
    };
  }
  const nominal = nominalKv && baseKv ? nominalKv / baseKv : 1;
  const given = record.number('WINDV', 0);
  const ratio = code === 2 ? (given || baseKv) / baseKv : (given || 1) * (code === 3 ? nominal : 1);
  return { record, bus, ratio, nominal };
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
function addMagnetizing(raw: RawFile, head: RawRecord, impedances: RawRecord, winding: Winding, bus: DraftBus): void {
  const [first, second] = [head.number('MAG1', 0), head.number('MAG2', 0)];
  if (first === 0 && second === 0) return;
  let [mw, mvar] = [first * raw.baseMva, second * raw.baseMva];
  if (head.code('CM', 1, 2, 1) === 2) {
    const lossMw = first / 1e6;
    const excitingMva = second * impedances.positive('SBASE1-2', raw.baseMva);
    mw = lossMw / winding.nominal ** 2;
    mvar = -Math.sqrt(Math.max(0, excitingMva ** 2 - lossMw ** 2)) / winding.nominal ** 2;
  }
  bus.gsMw! += mw;
  bus.bsMvar! += mvar;
  raw.draft.report.warn(head.place('MAG1'), 'Magnetizing admittances became fixed shunts at these buses', bus.key);
}
