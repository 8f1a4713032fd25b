import type { Addition, BusOrCorridor } from '../queries/solutions.js';
import type { Work } from '../queries/works.js';
import { COLOURS } from '../../drawing/colours.js';
import { countOf, worksBadge } from '../../drawing/works.js';
import type { Drawing, LegendEntry } from '../../drawing/drawing.js';
import { type Grid, gridDrawing, gridLegend, findDrawnElement } from '../../drawing/grid-drawing.js';
import type { AdditionComparison } from './comparison.js';
import { scheduleLabel } from './labels.js';

/** The pairs that touch one corridor or bus. */
interface Place extends BusOrCorridor {
  pairs: AdditionComparison[];
}

export function comparisonLegend(grid: Grid | undefined, pairs: AdditionComparison[]): LegendEntry[] {
  const colours = placesOf(pairs).map(colourOf);
  const occasional: LegendEntry[] = [
    ['Each builds something else', COLOURS.ink, 'band'],
    ['The same, in other years', COLOURS.moved, 'band'],
  ];
  return [
    ['A builds more', COLOURS.built, 'band'],
    ['B builds more', COLOURS.other, 'band'],
    ...occasional.filter(([, colour]) => colours.includes(colour)),
    ['Both build the same', COLOURS.muted, 'band'],
    ['Shunts', COLOURS.muted, 'hollow'],
    ...gridLegend(grid),
  ];
}

/** What two plans have built by their last years. */
export function comparisonDrawing(grid: Grid, pairs: AdditionComparison[]): Drawing {
  const drawing = gridDrawing(grid);
  for (const place of placesOf(pairs)) {
    const target = findDrawnElement(grid, place);
    if (!target) continue;
    const mark = drawing[target.kind][target.position];
    const worksHere = (additions: Addition[]): Work[] =>
      additions.flatMap(({ works }) => works).filter(({ kind, key }) => kind === place.kind && key === place.key);
    const sides = [worksHere(place.pairs.flatMap(({ a }) => a)), worksHere(place.pairs.flatMap(({ b }) => b))];
    const colour = colourOf(place);
    const texts = sides.map(worksBadge);
    const alike = place.pairs.every(({ more }) => more === 0);
    mark.badge = { text: alike ? texts[0] : texts.map((text) => text.replace('+', '') || '0').join(' | '), colour };
    for (const { subject, a, b } of place.pairs) {
      const name = subject.kind === 'projects' ? `${subject.key}. ` : '';
      mark.tooltip.push(`${name}A: ${scheduleLabel(a)}. B: ${scheduleLabel(b)}`);
    }
    const gained = Math.max(...sides.map((works) => countOf(works, 'ADD') - countOf(works, 'RETIRE')));
    if ('circuits' in mark) Object.assign(mark, { colour, circuits: mark.circuits + gained });
  }
  return drawing;
}

function placesOf(pairs: AdditionComparison[]): Place[] {
  const places = new Map<string, Place>();
  for (const pair of pairs) {
    for (const { kind, key } of [...pair.a, ...pair.b].flatMap(({ works }) => works)) {
      const place = places.get(`${kind} ${key}`) ?? { kind, key, pairs: [] };
      if (!place.pairs.includes(pair)) place.pairs.push(pair);
      places.set(`${kind} ${key}`, place);
    }
  }
  return [...places.values()];
}

function colourOf({ pairs }: Place): string {
  const [inA, inB] = [pairs.some(({ more }) => more < 0), pairs.some(({ more }) => more > 0)];
  if (inA) return inB ? COLOURS.ink : COLOURS.built;
  if (inB) return COLOURS.other;
  return pairs.some(({ delays }) => delays.length > 0) ? COLOURS.moved : COLOURS.muted;
}
