import { COLOURS } from './colours.js';
import type { BusSymbol, CorridorSymbol, LegendEntry } from './drawing.js';

/** What is done at one place. `count` is of circuits or shunts. */
export interface DrawnWork {
  action: 'ADD' | 'RETIRE' | 'UPRATE' | 'SHUNT';
  count: number;
}

export function countOf(works: readonly DrawnWork[], action: DrawnWork['action']): number {
  return works.reduce((sum, work) => sum + (work.action === action ? work.count : 0), 0);
}

/** The works at one place as a badge on the network, such as "+1 ↑". */
export function worksBadge(works: readonly DrawnWork[]): string {
  const [added, retired] = [countOf(works, 'ADD') + countOf(works, 'SHUNT'), countOf(works, 'RETIRE')];
  return [added && `+${added}`, retired && `−${retired}`, countOf(works, 'UPRATE') && '↑'].filter(Boolean).join(' ');
}

/** Gives each symbol the badge, and the circuits, that its works leave it with. */
export function markWorks(placed: readonly (readonly [BusSymbol | CorridorSymbol, DrawnWork])[]): void {
  const worksAt = new Map<BusSymbol | CorridorSymbol, DrawnWork[]>();
  for (const [mark, work] of placed) worksAt.set(mark, [...(worksAt.get(mark) ?? []), work]);
  for (const [mark, works] of worksAt) {
    const [added, retired] = [countOf(works, 'ADD'), countOf(works, 'RETIRE')];
    const uprated = countOf(works, 'UPRATE') > 0;
    // Where there are works of several kinds the badge lists all, and a change in the number of circuits sets its colour.
    const colour = retired > added ? COLOURS.retired : retired === added && uprated ? COLOURS.uprated : COLOURS.built;
    mark.badge = { text: worksBadge(works), colour };
    if (!('circuits' in mark)) continue;
    mark.circuits += added - retired;
    if (retired > 0 && mark.circuits === 0) Object.assign(mark, { colour, dashed: true });
  }
}

const LEGEND: Record<DrawnWork['action'], LegendEntry> = {
  ADD: ['New circuits', COLOURS.built, 'band'],
  UPRATE: ['Uprated ↑', COLOURS.uprated, 'band'],
  RETIRE: ['Retired −', COLOURS.retired, 'band'],
  SHUNT: ['New shunts', COLOURS.built, 'hollow'],
};

export function worksLegend(works: readonly DrawnWork[]): LegendEntry[] {
  return Object.entries(LEGEND).flatMap(([action, entry]) =>
    works.some((one) => one.action === action) ? [entry] : [],
  );
}
