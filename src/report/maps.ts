import { COLOURS } from '../drawing/colours.js';
import type { Drawing, LegendEntry } from '../drawing/drawing.js';
import { type Grid, gridDrawing, gridLegend, layoutRequestOf } from '../drawing/grid-drawing.js';
import { layOut } from '../drawing/layout.js';
import { type DrawnWork, markWorks, worksLegend } from '../drawing/works.js';
import type { Build } from '../grid/additions.js';
import type { Network } from '../grid/network.js';
import type { Assessment } from '../search/findings.js';
import type { NetworkMap } from './document.js';
import type { ReportFacts } from './facts.js';

type PlacedWork = DrawnWork & { kind: keyof Drawing; position: number };

/** The grid as it is and with all of the plan built, each with what any case violates. */
export function mapsOf({
  network,
  builds,
  before,
  review,
  years,
}: ReportFacts): Record<'before' | 'after', NetworkMap> {
  const grid = gridOf(network);
  const layout = layOut(layoutRequestOf(grid));
  const mapOf = (title: string, works: PlacedWork[], { overloads, busViolations }: Assessment): NetworkMap => {
    const drawing = gridDrawing(grid);
    markWorks(works.map((work) => [drawing[work.kind][work.position], work]));
    const violated = [
      ...overloads.map(({ corridor }) => drawing.corridors[corridor]),
      ...busViolations.map(({ bus }) => drawing.buses[bus]),
    ];
    for (const mark of violated) Object.assign(mark, { colour: COLOURS.violation, troubled: true });
    const ofViolations: LegendEntry[] =
      violated.length > 0 ? [['In violation in some case', COLOURS.violation, 'band']] : [];
    const legend: LegendEntry[] = [
      ['Circuit', COLOURS.idle, 'line'],
      ...gridLegend(grid),
      ...worksLegend(works),
      ...ofViolations,
    ];
    return { kind: 'map', title: layout.geographic ? title : `${title} (schematic)`, layout, drawing, legend };
  };
  const works = builds.flatMap((build) => worksOf(network, build));
  return {
    before: mapOf('Before: the grid as it is', [], before),
    after: mapOf(
      `After: the grid with the plan built${years.length > 0 ? `, in ${years.at(-1)}` : ''}`,
      works,
      review.assessment,
    ),
  };
}

function gridOf({ buses, corridors, links = [] }: Network): Grid {
  return {
    buses,
    corridors: corridors.map(({ key, circuits, fromBus, toBus }) => ({ key, circuits, from: fromBus, to: toBus })),
    links: links.map(({ key, inService, from, to }) => ({ key, inService, from: from.bus, to: to.bus })),
  };
}

function worksOf({ projects }: Network, { kind, position, added }: Build): PlacedWork[] {
  if (kind === 'CIRCUIT') return [{ kind: 'corridors', position, action: 'ADD', count: added }];
  if (kind === 'SHUNT') return [{ kind: 'buses', position, action: 'SHUNT', count: added }];
  return projects![position].works.map((work) => {
    const done = { action: work.action, count: 'count' in work ? work.count : 1 };
    return 'bus' in work
      ? { ...done, kind: 'buses', position: work.bus }
      : { ...done, kind: 'corridors', position: work.corridor };
  });
}
