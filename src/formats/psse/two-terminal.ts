import { makeConverter } from '../../grid/devices.js';
import type { RawFile, RawRecord } from './file.js';
import { type Bridges, type DcLine, dcStateOf, drawOf } from './line-commutated.js';

const MODE = { blocked: 0, power: 1, current: 2 };
/** The Mvar for each MW that a converter is commonly reckoned to draw. */
const USUAL_MVAR_PER_MW = 0.5;

/** Each two-terminal line becomes a link with what its converters draw at the file's voltages. */
export function readTwoTerminalLines(raw: RawFile): void {
  const { links, report } = raw.draft;
  for (const [head, ...ends] of raw.dcLines('twoTerminalDc', 'converter')) {
    const key = links.freeKey(head.text('NAME') || 'dc');
    const warn = (message: string, column?: string): void => report.warn(head.place(column), message, key);
    const buses = ends.map((end) => end.bus('IP'));
    const mode = head.code('MDC', MODE.blocked, MODE.current, MODE.blocked);
    let draws = ends.map(() => ({ mw: 0, mvar: 0 }));
    if (mode > MODE.blocked && head.number('SETVL') !== 0) {
      const line = lineOf(head, mode);
      const converters = ends.map((end, index) => bridgesOf(raw, end, buses[index], index === 0 ? 1 : -1));
      const state = converters.every(Boolean) ? dcStateOf(line, converters as [Bridges, Bridges]) : null;
      const scheduled = dcStateOf(line);
      if (state) {
        draws = converters.map((bridges, end) => drawOf(bridges!, state.voltages[end], state.current));
        warn("These HVDC lines keep the MW and Mvar that their converters draw at the file's voltages");
        if (scheduled && state.voltages[1] < 0.99 * scheduled.voltages[1]) {
          const message = "These HVDC lines cannot reach their scheduled voltage at the file's voltages and taps";
          report.warn(head.place('VSCHD'), message, `${key} (${draws[0].mw.toFixed(1)} MW)`);
        }
        if (ends.some((end) => end.number('XCAP', 0)))
          warn('Commutating capacitors were left out, for these HVDC lines');
      } else if (scheduled) {
        draws = scheduled.voltages.map((voltage, end) => {
          const mw = voltage * scheduled.current;
          return { mw: end === 0 ? mw : -mw, mvar: USUAL_MVAR_PER_MW * mw };
        });
        warn(
          'The converter data of these HVDC lines is incomplete or cannot carry the order, so each end draws half its MW as Mvar',
        );
      } else head.refuse('SETVL', 'The line cannot carry this at its scheduled voltage and its resistance.');
    }
    const [from, to] = draws.map(({ mw, mvar }, end) =>
      makeConverter({ bus: buses[end], pMw: 0 - mw, qMvar: 0 - mvar }),
    );
    links.add({ origin: head.origin({}), key, inService: mode > MODE.blocked, from, to });
  }
}

function lineOf(head: RawRecord, mode: number): DcLine {
  const order = head.finite('SETVL');
  return {
    resistance: head.finite('RDC', 0),
    order:
      mode === MODE.current
        ? { of: 'current', value: Math.abs(order) / 1000 }
        : { of: order > 0 ? 'rectifier' : 'inverter', value: Math.abs(order) },
    voltage: head.positive('VSCHD'),
    compounding: head.finite('RCOMP', 0),
    switchVoltage: head.finite('VCMOD', 0),
    margin: Math.min(1, Math.max(0, head.finite('DELTI', 0))),
  };
}

/** A solved case has its taps where they belong. They move only where the bus is still at a flat start. */
function bridgesOf(raw: RawFile, record: RawRecord, position: number, side: Bridges['side']): Bridges | null {
  const bus = raw.draft.buses.list[position];
  const vmPu = bus?.vmPu || 1;
  const isFlat = vmPu === 1 && !bus?.vaDeg;
  const angles = ['ANMN', 'ANMX'].map((column) => (record.finite(column, 0) * Math.PI) / 180);
  const tap = record.finite('TAP', 1);
  const bridges = {
    side,
    count: record.finite('NB', 0),
    resistance: record.finite('RC', 0),
    reactance: record.finite('XC', 0),
    voltage: vmPu * record.finite('EBAS', 0) * record.finite('TR', 1),
    leastAngle: Math.min(...angles),
    mostAngle: Math.max(...angles),
    tap,
    lowestTap: isFlat ? Math.min(tap, record.finite('TMN', 0.51)) : tap,
    highestTap: isFlat ? Math.max(tap, record.finite('TMX', 1.5)) : tap,
    tapStep: record.finite('STP', 0.00625),
  };
  return bridges.count > 0 && bridges.voltage > 0 && bridges.lowestTap > 0 ? bridges : null;
}
