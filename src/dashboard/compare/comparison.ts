import type { Grid } from '../queries/networks.js';
import type { Addition } from '../queries/solutions.js';
import { COLOURS } from '../common/colours.js';
import type { LegendEntry } from '../common/legend.js';
import type { Drawing } from '../diagram/drawing.js';
import { gridDrawing, findDrawnElement } from '../diagram/grid-drawing.js';

/** One corridor or bus where either of two plans builds. */
export interface AdditionComparison {
  place: Addition;
  a?: Addition;
  b?: Addition;
  /** How many more B adds than A. */
  more: number;
}

export const COMPARISON_LEGEND: LegendEntry[] = [
  ['A builds more', COLOURS.built, 'band'],
  ['B builds more', COLOURS.other, 'band'],
  ['Both build the same', COLOURS.muted, 'band'],
  ['Shunts', COLOURS.muted, 'hollow'],
];

/** Matches by key, so the plans may be of two versions of a network. Differences come first. */
export function compareAdditions(planA: Addition[], planB: Addition[]): AdditionComparison[] {
  const [inA, inB] = [planA, planB].map((plan) => new Map(plan.map((one) => [`${one.kind} ${one.key}`, one])));
  const weight = ({ a, b, more }: AdditionComparison): number =>
    more ? Math.abs((a?.cost ?? 0) - (b?.cost ?? 0)) : a!.cost;
  return [...new Map([...inA, ...inB])]
    .map(([id, place]) => {
      const [a, b] = [inA.get(id), inB.get(id)];
      return { place, a, b, more: (b?.added ?? 0) - (a?.added ?? 0) };
    })
    .sort((x, y) => Number(!x.more) - Number(!y.more) || weight(y) - weight(x));
}

export function comparisonDrawing(grid: Grid, pairs: AdditionComparison[]): Drawing {
  const drawing = gridDrawing(grid);
  for (const { place, a, b, more } of pairs) {
    const target = findDrawnElement(grid, place);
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
