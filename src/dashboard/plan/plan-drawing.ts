import type { Findings, OutagedElement } from '../queries/assessment.js';
import type { Addition, CorridorFlow, Flows } from '../queries/solutions.js';
import type { Work } from '../queries/works.js';
import { COLOURS, translucent } from '../../drawing/colours.js';
import { formatCost, formatCount, formatNumber, formatPercent } from '../common/format.js';
import { markWorks, worksLegend } from '../../drawing/works.js';
import { worksLabel } from '../common/work-labels.js';
import type { BusSymbol, CorridorSymbol, Drawing, LegendEntry } from '../../drawing/drawing.js';
import { type Grid, gridDrawing, gridLegend, findDrawnElement } from '../../drawing/grid-drawing.js';
import { quantityLabel } from './labels.js';

const FLOW_LEGEND: LegendEntry[] = [
  ['Loaded below 70%', COLOURS.idle, 'line'],
  ['70–90%', COLOURS.busy, 'line'],
  ['90–100%', COLOURS.full, 'line'],
  ['In violation', COLOURS.violation, 'line'],
  ['In some case', translucent(COLOURS.violation), 'band'],
  ['Out', COLOURS.other, 'band'],
  ['Generation', COLOURS.ink, 'disc'],
];

/** Give it the additions of all years, so that it stays the same from one to the next. */
export function planLegend(grid: Grid | undefined, additions: Addition[]): LegendEntry[] {
  return [...worksLegend(additions.flatMap((addition) => addition.works)), ...FLOW_LEGEND, ...gridLegend(grid)];
}

/** The additions in service in one year, and the loadings of a case of that year, on the network: the paper's Figure 9. */
export function planDrawing(
  grid: Grid,
  additions: Addition[],
  flows: Flows | undefined,
  lost: OutagedElement[],
  costUnit: string | null,
): Drawing {
  const drawing = gridDrawing(grid);
  const placed: [BusSymbol | CorridorSymbol, Work][] = [];
  for (const addition of additions) {
    const terms = `${addition.year === null ? '' : ` in ${addition.year}`} for ${formatCost(addition.cost, costUnit)}`;
    for (const work of addition.works) {
      const { kind, position } = findDrawnElement(grid, work)!;
      const mark = drawing[kind][position];
      placed.push([mark, work]);
      mark.tooltip.push(
        addition.kind === 'projects'
          ? `${addition.key}${terms}: ${worksLabel([work])}`
          : `Build ${quantityLabel(addition)}${terms}`,
      );
    }
  }
  markWorks(placed);
  const counts = new Map<string, [OutagedElement, number]>();
  for (const loss of lost) {
    const id = `${loss.what} ${loss.key}`;
    counts.set(id, [loss, (counts.get(id)?.[1] ?? 0) + 1]);
  }
  for (const [loss, count] of counts.values()) {
    const { kind, position } = findDrawnElement(grid, loss)!;
    const mark = drawing[kind][position];
    const out = `${{ circuit: count, unit: formatCount(count, 'unit'), bus: 'bus', link: 'link' }[loss.what]} out`;
    mark.badge = { text: mark.badge ? `${mark.badge.text}, ${out}` : out, colour: COLOURS.other };
  }
  flows?.corridors.forEach((flow, position) => {
    const mark = drawing.corridors[position];
    const limit = flow.capacityMva
      ? `of ${formatNumber(flow.capacityMva)}: ${formatPercent(flow.loading)}`
      : 'with no limit';
    if (mark.dashed) return;
    mark.circuits = flow.circuits;
    mark.colour = loadingColour(flow);
    mark.tooltip.push(flow.circuits ? `${formatNumber(flow.flowMva)} MVA ${limit}` : 'Out of service');
  });
  flows?.links.forEach(({ pFromMw }, position) => {
    const direction = pFromMw < 0 ? ', the other way' : '';
    drawing.corridors[grid.corridors.length + position].tooltip.push(
      `${formatNumber(Math.abs(pFromMw))} MW${direction}`,
    );
  });
  flows?.buses.forEach(({ energized, vmPu, pgMw, voltageDepressionPu, voltageExcessPu, unservedMw }, position) => {
    const mark = drawing.buses[position];
    mark.generates = pgMw > 0;
    if (!energized) mark.colour = COLOURS.other;
    if (voltageDepressionPu + voltageExcessPu + unservedMw > 0) mark.colour = COLOURS.violation;
    mark.tooltip.push(energized ? `${vmPu.toFixed(3)} pu` : 'Not energized');
    if (mark.generates) mark.tooltip.push(`Generates ${formatNumber(pgMw)} MW`);
  });
  return drawing;
}

/** Marks what any case violates. */
export function markTroubles(grid: Grid, drawing: Drawing, { overloads, busViolations }: Findings): void {
  const keys = {
    corridors: new Set(overloads.map(({ corridor }) => corridor.key)),
    buses: new Set(busViolations.map(({ bus }) => bus.key)),
  };
  for (const kind of ['corridors', 'buses'] as const)
    grid[kind].forEach(({ key }, position) => (drawing[kind][position].troubled = keys[kind].has(key)));
}

function loadingColour({ loading, overloadMva }: CorridorFlow): string {
  if (overloadMva > 0) return COLOURS.violation;
  if (loading === null || loading < 0.7) return COLOURS.idle;
  return loading < 0.9 ? COLOURS.busy : COLOURS.full;
}
