import type { Grid } from '../queries/networks.js';
import type { Addition } from '../queries/solutions.js';
import { COLOURS } from '../common/colours.js';
import type { LegendEntry } from '../common/legend.js';
import type { Drawing } from '../diagram/drawing.js';
import { plainDrawing, targetOf } from '../diagram/plain-drawing.js';

/** One corridor or bus where either of two plans builds. */
export interface Pair {
  place: Addition;
  a?: Addition;
  b?: Addition;
  /** How many more B adds than A. */
  more: number;
}

export const PAIR_LEGEND: LegendEntry[] = [
  ['A builds more', COLOURS.built, 'band'],
  ['B builds more', COLOURS.other, 'band'],
  ['Both build the same', COLOURS.muted, 'band'],
  ['Shunts', COLOURS.muted, 'hollow'],
];

/** Matches by key, so the plans may be of two versions of a network. Differences come first. */
export function pairsOf(planA: Addition[], planB: Addition[]): Pair[] {
  const [inA, inB] = [planA, planB].map((plan) => new Map(plan.map((one) => [`${one.kind} ${one.key}`, one])));
  const weight = ({ a, b, more }: Pair): number => (more ? Math.abs((a?.cost ?? 0) - (b?.cost ?? 0)) : a!.cost);
  return [...new Map([...inA, ...inB])]
    .map(([id, place]) => {
      const [a, b] = [inA.get(id), inB.get(id)];
      return { place, a, b, more: (b?.added ?? 0) - (a?.added ?? 0) };
    })
    .sort((x, y) => Number(!x.more) - Number(!y.more) || weight(y) - weight(x));
}

export function pairDrawing(grid: Grid, pairs: Pair[]): Drawing {
  const drawing = plainDrawing(grid);
  for (const { place, a, b, more } of pairs) {
    const target = targetOf(grid, place);
    if (!target) continue;
    const mark = drawing[target.kind][target.position];
    const [addedA, addedB] = [a?.added ?? 0, b?.added ?? 0];
    const colour = more === 0 ? COLOURS.muted : more < 0 ? COLOURS.built : COLOURS.other;
    mark.badge = { text: more === 0 ? `+${addedA}` : `${addedA} | ${addedB}`, colour };
    mark.tooltip.push(`A adds ${addedA}, B adds ${addedB}`);
    if ('circuits' in mark) Object.assign(mark, { colour, circuits: mark.circuits + Math.max(addedA, addedB) });
  }
  return drawing;
}
