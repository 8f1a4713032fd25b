import { BUS_TYPE } from '../cases/row.js';
import type { RawFile, RawRecord } from './file.js';

/**
 * The other bus that a device at `bus` regulates, or null for its own. As in PSS/E, only a bus of type 1 or 2 can be
 * regulated from afar, and a swing bus holds its own voltage.
 */
export function remoteBusOf(raw: RawFile, record: RawRecord, column: string, bus: number, key: string): number | null {
  const { buses, report } = raw.draft;
  const number = Math.abs(record.number(column, 0));
  const remote = buses.positions.get(String(number));
  if (!number || remote === bus) return null;
  const type = buses.list[remote ?? -1]?.caseType;
  const isSwingUnit = column === 'IREG' && buses.list[bus]?.reference;
  if ((type === BUS_TYPE.load || type === BUS_TYPE.generator) && !isSwingUnit) return remote!;
  const cause = isSwingUnit ? 'is not for a swing bus' : 'needs a bus of type 1 or 2';
  report.warn(record.place(column), `Remote regulation ${cause}, so as in PSS/E these hold their own bus`, key);
  return null;
}

/** The Mvar for each MW at the power factor in a column. They have the MW's sign if the factor is positive. */
export function mvarPerMwOf(record: RawRecord, column: string): number {
  const factor = record.number(column, 1);
  if (Math.abs(factor) <= 1 && factor !== 0) return Math.sqrt(1 - factor ** 2) / factor || 0;
  return record.refuse(column, `A power factor must be from -1 to 1 and not 0, not ${factor}.`);
}
