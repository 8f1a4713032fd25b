import type { TapChanger } from '../../grid/devices.js';
import type { Correction } from './corrections.js';
import type { RawFile, RawRecord } from './file.js';

/** What each positive COD regulates, from 1 on. */
export const CONTROL_MODES = ['VOLTAGE', 'MVAR', 'MW'] as const;

interface Control {
  /** The winding's record. */
  record: RawRecord;
  /** The transformer's, for warnings. */
  name: string;
  /** The corridor's tap for a value of 1 in WINDV, RMA or RMI. */
  tapPerUnit: number;
  /** The corridor's tap for a turns ratio of 1 pu. */
  tapPerRatio: number;
  table?: Correction;
}

/** A winding's control, in terms of its corridor's `tap` and `shiftDeg`. */
export function tapChangerOf(raw: RawFile, control: Control): Omit<TapChanger, 'corridor'> | undefined {
  const { record, name, tapPerUnit, tapPerRatio, table } = control;
  const { buses, report } = raw.draft;
  const warn = (column: string, message: string): undefined => void report.warn(record.place(column), message, name);
  const mode = record.number('COD', 0);
  if (!(mode > 0)) return undefined;
  const regulates = CONTROL_MODES.at(mode - 1);
  if (!regulates)
    return warn('COD', 'Controls of a DC line or of an asymmetric shift never move, in these transformers');

  const isShifter = regulates === 'MW';
  const regulatedBus = regulates === 'VOLTAGE' ? buses.positions.get(String(Math.abs(record.number('CONT', 0)))) : null;
  if (regulatedBus === undefined)
    return warn('CONT', 'Taps that name no bus of the case never move, in these transformers');
  const [min, max] = [record.finite('VMI', 0.9), record.finite('VMA', 1.1)];
  // Only ratios in pu have a default range.
  const isInPu = !isShifter && tapPerUnit / tapPerRatio > 0.5 && tapPerUnit / tapPerRatio < 2;
  const range = [record.finite('RMI', isInPu ? 0.9 : 0), record.finite('RMA', isInPu ? 1.1 : 0)];
  const [lowest, highest] = range.map((limit) => (isShifter ? limit : limit * tapPerUnit));
  const isInRange = isShifter ? lowest >= -360 && highest <= 360 : lowest > 0.1 && highest < 10;
  if (!(min <= max && lowest < highest && isInRange)) {
    return warn('RMA', 'Tap and phase controls without a valid range and band never move, in these transformers');
  }
  if (regulates === 'VOLTAGE' && (record.number('CR', 0) || record.number('CX', 0))) {
    warn('CR', 'Load drop compensation was left out, so the band is at the bus itself, for these transformers');
  }
  if (table?.imaginary.some(([, part]) => part !== 0)) {
    warn('TAB', 'Only the size of a complex correction factor follows a tap that moves, in these transformers');
  }
  warn(
    'COD',
    'Tap and phase controls were frozen at their present positions unless controls are on, in these transformers',
  );
  const positions = isShifter ? 0 : Math.round(record.finite('NTP', 33));
  return {
    regulates,
    regulatedBus,
    min,
    max,
    lowest,
    highest,
    positions: positions >= 2 && positions <= 9999 ? positions : 0,
    correction: (table?.real ?? []).map(([position, real], point) => [
      isShifter ? position : position * tapPerRatio,
      Math.hypot(real, table!.imaginary[point][1]),
    ]),
  };
}
