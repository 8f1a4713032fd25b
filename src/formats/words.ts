// Numbers and works in words, for the commands and the report.
import type { Network } from '../grid/network.js';
import type { Work } from '../grid/projects.js';
import { formatCount, printable } from './report.js';

export function formatNumber(value: number, decimals = 3): string {
  return value.toLocaleString('en', {
    maximumFractionDigits: decimals,
    maximumSignificantDigits: 3,
    roundingPriority: 'morePrecision',
  } as Intl.NumberFormatOptions);
}

/** Such as "12.5 M$". */
export function formatCost(cost: number, unit: string | null | undefined): string {
  return unit ? `${formatNumber(cost)} ${printable(unit)}` : formatNumber(cost);
}

/** Such as "1 case" and "1,200 cases". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

export function withUnit(heading: string, unit: string | null | undefined): string {
  return unit ? `${heading}, ${unit}` : heading;
}

/** Such as "retires 1 circuit of 2-6; adds 1 circuit to 2-5". About `most` are named. */
export function describeWorks(network: Network, works: readonly Work[], most = Infinity): string {
  const words = works.map((work) => printable(describeWork(network, work)));
  const more = words.length - most;
  const shown = more > 1 ? [...words.slice(0, most), `and ${more} more works`] : words;
  return shown.join('; ') || 'changes no circuit or shunt';
}

function describeWork({ buses, corridors }: Network, work: Work): string {
  if (work.action === 'SHUNT') {
    const device = work.mvar < 0 ? 'reactor' : 'capacitor';
    return `adds a ${device} of ${formatNumber(Math.abs(work.mvar))} Mvar at bus ${buses[work.bus].key}`;
  }
  const { key } = corridors[work.corridor];
  if (work.action === 'UPRATE') {
    if (work.ratingMva !== null) return `uprates ${key} to ${formatNumber(work.ratingMva)} MVA`;
    if (work.emergencyRatingMva === null) return `changes the impedance of ${key}`;
    return `uprates ${key} to ${formatNumber(work.emergencyRatingMva)} MVA in an emergency`;
  }
  const circuits = counted(work.count, 'circuit');
  return work.action === 'ADD' ? `adds ${circuits} to ${key}` : `retires ${circuits} of ${key}`;
}
